/**
 * A later build makes a stand-in for each member that the site imports, and for each that those
 * lead to. Most imports between members tell it nothing, and each stand-in costs time. An import is
 * kept only if it leads
 *
 * - out of its bundle, so that a page gets the other bundle, the stylesheet or the lazy file; or
 * - to something that `plan/hidden-effects.ts` looks for: an effect or a cycle that a page could
 *   come to run only because the bundle has one text for all pages.
 *
 * Of members that are alike, as moment's languages are, one stands for all.
 */
import type { Compilation } from 'webpack';
import { Extractor } from '../../../bundler/webpack/internals/mini-css';
import type { Edge, FrozenModule } from '../store/types';

/**
 * `splitChunks` takes the largest group of modules first, and pages link stylesheets in that order.
 * Where that can happen, every member must be there to be weighed.
 */
export const sizesOrderStyles = (compilation: Compilation): boolean =>
  Boolean(compilation.options.optimization.splitChunks) &&
  (Extractor.of(compilation) !== undefined ||
    [...compilation.modules].some(({ type }) => type.startsWith('css')));

/** `mayHideEffects` is false where nothing is shaken, so that all pages follow the same imports. */
export function pruneEdges(
  modules: FrozenModule[],
  guiding: ReadonlySet<Edge>,
  mayHideEffects: boolean,
): void {
  const modulesByKey = new Map(modules.map((module) => [module.key, module]));
  const inside = (module: FrozenModule, edge: Edge): FrozenModule | undefined => {
    const target = modulesByKey.get(edge.to);
    const isNear = edge.kind !== 'lazy' && edge.kind !== 'weak' && !target?.isThawed;
    return isNear && target?.bundle === module.bundle ? target : undefined;
  };
  const inText = ({ edges }: FrozenModule): Edge[] => edges.filter(({ isIdle }) => !isIdle);

  const importersByModule = new Map(
    modules.map((module): [FrozenModule, FrozenModule[]] => [module, []]),
  );
  const leading = new Set<FrozenModule>();
  for (const module of modules) {
    for (const edge of inText(module)) {
      const target = inside(module, edge);
      if (!target) leading.add(module);
      else importersByModule.get(target)?.push(module);
      const mayBeExtra = module.effects !== 'some' || edge.when;
      if (mayHideEffects && target?.effects === 'some' && (mayBeExtra || target.exposed)) {
        leading.add(target);
      }
    }
  }
  if (mayHideEffects) for (const module of aboveCycles(importersByModule)) leading.add(module);
  for (const module of leading) importersByModule.get(module)?.forEach((each) => leading.add(each));

  const unthawed = modules.filter(({ isThawed }) => !isThawed);
  const wholeEdges = new Map(unthawed.map((module) => [module, inText(module)]));
  for (const module of unthawed) {
    module.edges = module.edges.filter((edge) => {
      const target = inside(module, edge);
      return guiding.has(edge) || (!edge.isIdle && (!target || leading.has(target)));
    });
  }

  // Likeness is judged by the imports that are left.
  for (const module of unthawed) {
    const seen = new Set<string>();
    module.edges = module.edges.filter((edge) => {
      const target = inside(module, edge);
      if (!target || target.exposed || edge.kind !== 'required' || guiding.has(edge)) return true;
      if (importersByModule.get(target)?.length !== 1 || target.blocks?.length) return true;
      const likeness = JSON.stringify([{ ...edge, to: '' }, target.effects, target.edges]);
      return !seen.has(likeness) && seen.add(likeness);
    });
  }

  for (const [module, edges] of wholeEdges) {
    const kept = new Set(module.edges);
    const pruned = new Set(edges.flatMap((edge) => (kept.has(edge) ? [] : edge.to)));
    if (pruned.size > 0) module.pruned = [...pruned];
  }
}

/** What is left once modules with no imports are taken away, again and again. */
function aboveCycles<T>(importersByModule: Map<T, T[]>): T[] {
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
