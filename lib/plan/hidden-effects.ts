/**
 * Finds the modules whose sharing would change which side effects a page runs.
 *
 * Every page gets the same code from a bundle. So the bundle keeps an import that any page needs,
 * and every page that evaluates the importer follows it. Call such an import *extra* on a page
 * where tree shaking would have dropped it. Its target has no side effects, or webpack would not
 * have dropped it, so it is usually harmless.
 *
 * But `"sideEffects": false` covers only one package. Say `widgets` has the flag, and its
 * `slider.js` imports a polyfill. A page that uses no slider never ran the polyfill, and must not
 * begin to. A page that ran it later must not run it sooner.
 *
 * So each page is walked in the order of evaluation. An extra import is harmless if all that it
 * newly evaluates is free of side effects, and if it does not lead back into a module that is still
 * waiting for its imports, whose bindings would not be ready.
 *
 * Refusing every extra import that reaches a side effect would be simpler, but would refuse most
 * component libraries: they all reach their framework, which the page has evaluated long before.
 */
import {
  indexImporters,
  isActiveIn,
  reachableFrom,
  withImporters,
  type Import,
  type Runtime,
  type SiteGraph,
  type SiteModule,
} from './graph';
import { byName, withDependencies } from './pages';

export type IsKept = (edge: Import, importer: SiteModule) => boolean;

/**
 * webpack flags usage before it inlines constants. So an import that was inlined away still makes
 * its target's own imports count as used, in each runtime that pins the importer.
 */
const passesOnUsage = ({ active, inlined }: Import): boolean => active || inlined;

/** The modules with an extra import that some page would notice. */
export function findHiddenEffects(site: SiteGraph, isKept: IsKept): Set<SiteModule> {
  const unsafeImporters = new Set<SiteModule>();
  const entriesByName = byName(site.entries);
  for (const { name, runtime, selfContained } of site.entries) {
    // An entry can count only on its `dependOn` chain to have run before it.
    const roots = withDependencies([name], entriesByName).flatMap(({ modules }) => modules);
    if (!selfContained || sharesRuntimeWithPage(runtime, site)) {
      walkPage(roots, runtime, isKept, unsafeImporters);
    }
  }
  return unsafeImporters;
}

/** The members that are among `unsafeImporters`, or that import one, directly or not. */
export function membersReaching(
  site: SiteGraph,
  unsafeImporters: ReadonlySet<SiteModule>,
  members: Iterable<SiteModule>,
): SiteModule[] {
  const importersByModule = indexImporters(
    site.modules.filter(({ counted }) => counted),
    passesOnUsage,
  );
  const reaching = withImporters(unsafeImporters, importersByModule);
  return [...members].filter((member) => reaching.has(member));
}

/** The imports that a bundle's code keeps: all that any runtime needs, in and below the members. */
export function keptForAllPages(members: Iterable<SiteModule>): IsKept {
  const affected = reachableFrom(members, passesOnUsage);
  return (edge, importer) => edge.active && affected.has(importer);
}

const sharesRuntimeWithPage = (runtime: Runtime, { entries }: SiteGraph): boolean =>
  entries.some((entry) => !entry.selfContained && entry.runtime === runtime);

/** The modules that are sure to have been entered, as of some step of an earlier walk. */
interface EarlierWalk {
  stepsByModule: Map<SiteModule, number>;
  until: number;
  earlier?: EarlierWalk;
}

interface Frame {
  module: SiteModule;
  next: number;
  /** The importer of the extra import that led here. */
  extraImporter?: SiteModule;
}

function walkPage(
  entryModules: SiteModule[],
  runtime: Runtime,
  isKept: IsKept,
  unsafeImporters: Set<SiteModule>,
): void {
  // What `require()` or `import()` loads may run at any later time, or never: a walk of its own.
  const walks: [SiteModule[], EarlierWalk?][] = [[entryModules]];
  const scheduled = new Set<SiteModule>();

  for (const [roots, earlier] of walks) {
    const stepsByModule = new Map<SiteModule, number>();
    const evaluating = new Set<SiteModule>();
    const stack: Frame[] = [];
    const enter = (module: SiteModule, extraImporter?: SiteModule): void => {
      if (extraImporter && evaluating.has(module)) unsafeImporters.add(extraImporter);
      if (stepsByModule.has(module) || wasEntered(earlier, module)) return;
      if (extraImporter && module.hasSideEffects) unsafeImporters.add(extraImporter);
      stepsByModule.set(module, stepsByModule.size);
      evaluating.add(module);
      stack.push({ module, next: 0, extraImporter });
    };
    const leave = ({ module, extraImporter }: Frame): void => {
      evaluating.delete(module);
      for (const edge of module.imports) {
        if (edge.kind === 'static' || edge.kind === 'worker' || !edge.active) continue;
        // A module without effects may still call `require()` for one with effects.
        if (extraImporter && edge.kind === 'required') enter(edge.target, extraImporter);
        else if (!scheduled.has(edge.target)) {
          scheduled.add(edge.target);
          walks.push([[edge.target], { stepsByModule, until: stepsByModule.size, earlier }]);
        }
      }
    };

    for (const root of roots) {
      enter(root);
      for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
        const edge = frame.module.imports[frame.next++];
        if (!edge) leave(stack.pop() ?? frame);
        else if (edge.kind !== 'static') continue;
        else if (isActiveIn(edge, runtime)) enter(edge.target, frame.extraImporter);
        else if (isKept(edge, frame.module))
          enter(edge.target, frame.extraImporter ?? frame.module);
      }
    }
  }
}

function wasEntered(earlier: EarlierWalk | undefined, module: SiteModule): boolean {
  for (let walk = earlier; walk; walk = walk.earlier) {
    if ((walk.stepsByModule.get(module) ?? Infinity) < walk.until) return true;
  }
  return false;
}
