/**
 * A minimizer's error names a file, and a bundle has hundreds of modules. So after a failure each
 * module is emitted as a temporary *trial file*, and goes through the same minimizers alone.
 */
import type { Compilation, Module, WebpackError } from 'webpack';
import { isScript, locate } from '../../bundler/webpack/graph/location';
import { isSheet } from '../../bundler/webpack/internals/mini-css';
import { innerModulesOf } from '../../bundler/webpack/internals/modules';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import type { SiteModule } from '../../plan/graph';
import { pluginErrors } from '../../shared/errors';
import type { FileType } from '../../shared/names/file-types';
import { withoutCssQualifiers } from '../../shared/names/module-keys';
import { escapeRegExp } from '../../shared/regexp';
import { skipMinimizers } from './skip-file';

const trialName = (file: string, index: number): string =>
  file.replace(/\.\w+($|\?)/, `.core-library-probe-${index}$&`);

export const originalFileOf = (name: string): string =>
  name.replace(/\.core-library-probe-\d+/, '');

const isAbout = (file: string, error: Error): boolean =>
  (error as WebpackError).file === file || error.message.startsWith(`${file} `);

interface TrialFile {
  name: string;
  file: string;
  module: Module;
}

/**
 * Emits the trial files. Call the returned function after the minimizers have run: it deletes those
 * files and rewrites the errors.
 */
export function findFailedModules(
  compilation: Compilation,
  failures: Error[],
  siteModules: ReadonlyMap<Module, SiteModule>,
  exempt: ReadonlySet<Module>,
): () => void {
  const { chunkGraph, errors, warnings } = compilation;
  const { RawSource } = compilation.compiler.webpack.sources;
  const trials: TrialFile[] = [];
  for (const chunk of compilation.chunks) {
    for (const type of ['js', 'css'] as const) {
      const file = filesOf(compilation, [chunk], type).find((f) =>
        failures.some((e) => isAbout(f, e)),
      );
      if (!file) continue;
      skipMinimizers(compilation, chunk, type);
      for (const module of chunkGraph.getChunkModules(chunk).flatMap(innerModulesOf)) {
        const text = locate(module) && !exempt.has(module) && standaloneCode(module, type);
        if (!text) continue;
        const name = trialName(file, trials.length);
        const javascriptModule = Boolean(module.buildMeta?.async) || undefined;
        compilation.emitAsset(name, new RawSource(text), { javascriptModule });
        trials.push({ name, file, module });
      }
    }
  }

  const counts = { errors: errors.length, warnings: warnings.length };
  return () => {
    const results = errors.splice(counts.errors);
    warnings.splice(counts.warnings);
    const reported = new Set<Module>();
    for (const { name, file, module } of trials) {
      compilation.deleteAsset(name);
      const result = results.find((error) => isAbout(name, error));
      const key = withoutCssQualifiers(siteModules.get(module)?.key ?? '');
      if (!result || !key) continue;
      const others = errors.filter((error) => !failures.includes(error) || !isAbout(file, error));
      errors.splice(0, errors.length, ...others);
      if (reported.has(module)) continue;
      reported.add(module);
      const cause = result.message.replaceAll(name, key).replace(/,undefined\]/, ']');
      errors.push(
        pluginErrors.minifyFailed(key, ruleFor(module, compilation), withoutStack(cause)),
      );
    }
  };
}

/** The wrapper adds no line, so that the error's line number is the module's own. */
function standaloneCode(module: Module, type: FileType): string | undefined {
  if (type === 'css') return isSheet(module) ? module.content.toString() : undefined;
  if (!isScript(module) || module.type === 'json') return undefined;
  const text = module.originalSource()?.source().toString().replace(/^#!/, '//');
  const isEsModule = module.buildMeta?.exportsType === 'namespace';
  return text && (isEsModule ? text : `(function () {${text}\n})();`);
}

const withoutStack = (message: string): string =>
  message
    .split(/\n\s+at /, 1)
    .join()
    .split('\n')
    .slice(0, 8)
    .join('\n')
    .slice(0, 1000);

function ruleFor(module: Module, { compiler }: Compilation): string {
  const file = locate(module)?.path ?? '';
  const tail = file.replace(compiler.context, '').replace(/^.*[\\/]node_modules[\\/]/s, '');
  const parts = tail.split(/[\\/]/).filter(Boolean);
  const escaped = parts.map(escapeRegExp);
  return `{ test: /[\\\\/]${escaped.join('[\\\\/]')}$/, minify: false }`;
}
