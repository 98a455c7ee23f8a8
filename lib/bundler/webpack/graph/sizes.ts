/** Estimates what each module adds to a gzipped file, before anything is minified. */
// Node's zlib gives different sizes on different releases and CPUs, which would change the plan.
import { deflateSync } from 'fflate';
import type { Compilation, Module } from 'webpack';
import type { EstimatedSize, SiteModule } from '../../../plan/graph';
import { shake } from '../../../plan/sizes/shake';
import { squeeze } from '../../../plan/sizes/squeeze';
import { compareText } from '../../../shared/compare';
import { groupBy } from '../../../shared/maps';
import { localNamesOf, withConstantsFolded } from '../internals/dependencies';
import { isScript } from './location';

/** How far back gzip looks. Smaller modules are compressed together, as they will be in a file. */
const WINDOW = 32_768;
/** A module of at least this size is compressed by itself. */
const LARGE = WINDOW / 8;

interface ModuleCode {
  module: SiteModule;
  code: Uint8Array;
  source: number;
}

export const loadedByEntries = (all: Map<Module, SiteModule>): [Module, SiteModule][] =>
  [...all].filter(([, { startedBy }]) => startedBy !== 0n);

export function estimateSizes(
  compilation: Compilation,
  modules: [Module, SiteModule][],
): Map<SiteModule, EstimatedSize> {
  const loaded = modules.toSorted(([, a], [, b]) => compareText(a.key, b.key));
  const sizes = new Map<SiteModule, EstimatedSize>();
  const estimateBatch = (batch: ModuleCode[]): void => {
    const joined = Buffer.concat(batch.map(({ code }) => code));
    const ratio = joined.length > 0 ? deflateSync(joined, { mem: 4 }).length / joined.length : 0;
    for (const { module, code, source } of batch) {
      sizes.set(module, { source, compressed: Math.round(code.length * ratio) });
    }
  };

  for (const pairs of groupBy(loaded.map((pair) => [pair[1].packageLabel, pair])).values()) {
    let [batch, length]: [ModuleCode[], number] = [[], 0];
    for (const [original, module] of pairs) {
      const each = { module, ...codeOf(original, compilation) };
      if (each.code.length >= LARGE) estimateBatch([each]);
      else if (batch.push(each) && (length += each.code.length) >= WINDOW) {
        estimateBatch(batch);
        [batch, length] = [[], 0];
      }
    }
    estimateBatch(batch);
  }
  return sizes;
}

function codeOf(module: Module, { moduleGraph, options }: Compilation): Omit<ModuleCode, 'module'> {
  const original = isScript(module) ? module.originalSource()?.source().toString() : undefined;
  const folded = withConstantsFolded(module, original ?? '').replaceAll('\r', '');
  const source = folded.length;
  if (module.type === 'json') return { source, code: Buffer.from(folded.replace(/^\s+/gm, '')) };
  if (!options.optimization.minimize) return { source, code: Buffer.from(folded) };

  const used = moduleGraph.getUsedExports(module, undefined);
  const locals = localNamesOf(module);
  const roots = [...locals].filter(
    ([name]) => used !== false && (!used || used === true || used.has(name)),
  );
  const kept = roots.map(([, local]) => local);
  return { source, code: squeeze(kept.length === locals.size ? folded : shake(folded, kept)) };
}
