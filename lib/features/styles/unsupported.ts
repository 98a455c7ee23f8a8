/** Finds the setups whose stylesheets the plugin cannot move, such as style-loader. */
import type { Compilation, Module } from 'webpack';
import type { Graph } from '../../bundler/webpack/graph';
import { isNormal } from '../../bundler/webpack/graph/location';
import { EXTRACTED, Extractor, isSheet } from '../../bundler/webpack/internals/mini-css';
import type { UnsupportedStyles } from '../../plan/styles/types';
import { bundleName, STYLES } from '../../shared/names/groups';

export function findUnsupported(
  compilation: Compilation,
  { siteModules }: Graph,
): UnsupportedStyles[] {
  const used = [...siteModules].flatMap(([module, { used: isUsed }]) => (isUsed ? [module] : []));
  const isInjected = (module: Module): boolean =>
    isNormal(module) &&
    module.loaders.some(({ loader }) => /[\\/](vue-)?style-loader[\\/]/.test(loader));
  const found: UnsupportedStyles[] = [];
  if (used.some(isInjected)) found.push('style-loader');
  if (used.some((module) => /^(css|html)/.test(module.type) && !isSheet(module)))
    found.push('native');
  if (![...siteModules.keys()].some(isSheet)) return found;

  const filename = Extractor.of(compilation)?.filename;
  if (!filename) found.push('other-extractor');
  else if (typeof filename === 'string' && !/\[(name|id|(chunk|content)hash)/.test(filename)) {
    found.push('one-name');
  } else if (typeof filename !== 'string' && !namesAnyChunk(compilation, filename)) {
    found.push('known-names');
  }
  return found;
}

/**
 * A `filename` function may know only the site's entries, and give a new chunk no name or an
 * entry's name.
 */
function namesAnyChunk({ compiler }: Compilation, filename: (data: never) => unknown): boolean {
  const name = bundleName(STYLES);
  const hash = '0'.repeat(20);
  const fields = { id: name, hash, renderedHash: hash, contentHash: { [EXTRACTED]: hash } };
  const chunk = Object.assign(new compiler.webpack.Chunk(name, false), fields);
  try {
    const text = String(filename({ chunk, hash, contentHashType: EXTRACTED } as never));
    const isOwn = text.includes(name) || /\[(name|id)\]|(^|\/)\[contenthash/.test(text);
    return isOwn && !/\bundefined\b/.test(text);
  } catch {
    return false;
  }
}
