/**
 * A later build makes a stub for each frozen module that the site imports, and for all that those
 * stubs import. Each stub costs time, and most imports within a bundle tell webpack nothing. So an
 * import is stored only if it leads
 *
 * - out of its bundle, so that a page gets the other bundle, the stylesheet or the lazy file; or
 * - to something that `plan/hidden-effects.ts` looks for: a side effect or a cycle that a page
 *   would run only because all pages get the same bundle.
 *
 * Of several modules with the same imports, such as moment's languages, only the first is kept.
 */
import type { Compilation } from 'webpack';
import { Extractor } from '../../../bundler/webpack/internals/mini-css';
import type { Edge, FrozenModule } from '../store/types';

/**
 * `splitChunks` splits off the largest group of modules first, and pages link stylesheets in that
 * order. If so, nothing may be pruned, since every module's size counts.
 */
export const sizesOrderStyles = (compilation: Compilation): boolean =>
  Boolean(compilation.options.optimization.splitChunks) &&
  (Extractor.of(compilation) !== undefined ||
    [...compilation.modules].some(({ type }) => type.startsWith('css')));

/** `mayHideEffects` is false without tree shaking, since all pages then follow the same imports. */
export function pruneEdges(
  modules: FrozenModule[],
  followedByImporters: ReadonlySet<Edge>,
  mayHideEffects: boolean,
): void {
  const modulesByKey = new Map(modules.map((module) => [module.key, module]));
  const targetInBundle = (module: FrozenModule, edge: Edge): FrozenModule | undefined => {
    const target = modulesByKey.get(edge.to);
    const isSyncToStub =
      edge.kind !== 'lazy' && edge.kind !== 'weak' && !target?.isCompiledNormally;
    return isSyncToStub && target?.bundle === module.bundle ? target : undefined;
  };
  const inCode = ({ edges }: FrozenModule): Edge[] => edges.filter(({ isIdle }) => !isIdle);

  const importersByModule = new Map(
    modules.map((module): [FrozenModule, FrozenModule[]] => [module, []]),
  );
  const mustBeReached = new Set<FrozenModule>();
  for (const module of modules) {
    for (const edge of inCode(module)) {
      const target = targetInBundle(module, edge);
      if (!target) mustBeReached.add(module);
      else importersByModule.get(target)?.push(module);
      const mayBeExtra = module.effects !== 'some' || edge.when;
      if (mayHideEffects && target?.effects === 'some' && (mayBeExtra || target.exposed)) {
        mustBeReached.add(target);
      }
    }
  }
  if (mayHideEffects)
    for (const module of modulesReachingCycles(importersByModule)) mustBeReached.add(module);
  for (const module of mustBeReached)
    importersByModule.get(module)?.forEach((each) => mustBeReached.add(each));

  const stubbed = modules.filter(({ isCompiledNormally }) => !isCompiledNormally);
  const edgesBeforePruning = new Map(stubbed.map((module) => [module, inCode(module)]));
  for (const module of stubbed) {
    module.edges = module.edges.filter((edge) => {
      const target = targetInBundle(module, edge);
      return (
        followedByImporters.has(edge) || (!edge.isIdle && (!target || mustBeReached.has(target)))
      );
    });
  }

  // A second loop, since modules are compared by the imports that the first loop has left.
  for (const module of stubbed) {
    const seen = new Set<string>();
    module.edges = module.edges.filter((edge) => {
      const target = targetInBundle(module, edge);
      if (!target || target.exposed || edge.kind !== 'required' || followedByImporters.has(edge))
        return true;
      if (importersByModule.get(target)?.length !== 1 || target.blocks?.length) return true;
      const signature = JSON.stringify([{ ...edge, to: '' }, target.effects, target.edges]);
      return !seen.has(signature) && seen.add(signature);
    });
  }

  for (const [module, edges] of edgesBeforePruning) {
    const kept = new Set(module.edges);
    const pruned = new Set(edges.flatMap((edge) => (kept.has(edge) ? [] : edge.to)));
    if (pruned.size > 0) module.pruned = [...pruned];
  }
}

/**
 * The modules in a cycle or importing one: what is left after repeatedly removing modules with no
 * imports.
 */
function modulesReachingCycles<T>(importersByModule: Map<T, T[]>): T[] {
  const counts = new Map([...importersByModule.keys()].map((module) => [module, 0]));
  const change = (module: T, by: number): number => {
    counts.set(module, (counts.get(module) ?? 0) + by);
    return counts.get(module) ?? 0;
  };
  for (const importer of [...importersByModule.values()].flat()) change(importer, 1);
  const taken = new Set([...counts].flatMap(([module, count]) => (count === 0 ? [module] : [])));
  for (const module of taken) {
    for (const importer of importersByModule.get(module) ?? []) {
      if (change(importer, -1) === 0) taken.add(importer);
    }
  }
  return [...counts.keys()].filter((module) => !taken.has(module));
}
