/**
 * A bundle has one text for all pages, so it keeps an import that any page needs, and every page
 * that evaluates the importer follows it. Call such an import *extra* on a page where tree shaking
 * would have dropped it. Its target has no effects, or webpack would not have dropped it, so
 * usually nothing shows.
 *
 * But `"sideEffects": false` speaks only for one package. Say `widgets` has the flag, and its
 * `slider.js` imports a polyfill. A page that uses no slider never ran the polyfill, and must not
 * begin to. A page that ran it later must not run it sooner.
 *
 * So each page is walked in the order of evaluation. An extra import is harmless if all that it
 * newly evaluates is free of effects, and if it does not lead back into a module that is still
 * waiting for its imports, whose bindings would not be ready.
 *
 * Refusing every extra import that reaches an effect would be simpler, and would refuse most
 * component libraries: they all reach their framework, which the page has evaluated long before.
 */
import { byName, withDependencies } from './pages';
import {
  indexImporters,
  isActiveIn,
  reach,
  withImporters,
  type Import,
  type Runtime,
  type SiteGraph,
  type SiteModule,
} from './graph';

export type IsKept = (edge: Import, importer: SiteModule) => boolean;

/** The modules with an extra import that some page would notice. */
export function findHiddenEffects(site: SiteGraph, isKept: IsKept): Set<SiteModule> {
  const culprits = new Set<SiteModule>();
  const entriesByName = byName(site.entries);
  for (const { name, runtime, selfContained } of site.entries) {
    // An entry can count only on its `dependOn` chain to have run before it.
    const roots = withDependencies([name], entriesByName).flatMap(({ modules }) => modules);
    if (!selfContained || sharesRuntimeWithPage(runtime, site)) {
      walkPage(roots, runtime, isKept, culprits);
    }
  }
  return culprits;
}

/** The members whose place in a bundle widens the use of one of `culprits`. */
export function membersReaching(
  site: SiteGraph,
  culprits: ReadonlySet<SiteModule>,
  members: Iterable<SiteModule>,
): SiteModule[] {
  const importersByModule = indexImporters(site.modules.filter(({ used }) => used));
  const reaching = withImporters(culprits, importersByModule);
  return [...members].filter((member) => reaching.has(member));
}

/** What a bundle's text keeps: each import that any runtime needs, in and below the members. */
export function keptForAllPages(members: Iterable<SiteModule>): IsKept {
  const widened = reach(members, (edge) => edge.active);
  return (edge, importer) => edge.active && widened.has(importer);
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
  cause?: SiteModule;
}

function walkPage(
  entryModules: SiteModule[],
  runtime: Runtime,
  isKept: IsKept,
  culprits: Set<SiteModule>,
): void {
  // What `require()` or `import()` loads may run at any later time, or never: a walk of its own.
  const walks: [SiteModule[], EarlierWalk?][] = [[entryModules]];
  const scheduled = new Set<SiteModule>();

  for (const [roots, earlier] of walks) {
    const stepsByModule = new Map<SiteModule, number>();
    const waiting = new Set<SiteModule>();
    const stack: Frame[] = [];
    const enter = (module: SiteModule, cause?: SiteModule): void => {
      if (cause && waiting.has(module)) culprits.add(cause);
      if (stepsByModule.has(module) || remembers(earlier, module)) return;
      if (cause && module.hasEffects) culprits.add(cause);
      stepsByModule.set(module, stepsByModule.size);
      waiting.add(module);
      stack.push({ module, next: 0, cause });
    };
    const leave = ({ module, cause }: Frame): void => {
      waiting.delete(module);
      for (const edge of module.imports) {
        if (edge.kind === 'static' || edge.kind === 'worker' || !edge.active) continue;
        // A module without effects may still call `require()` for one with effects.
        if (cause && edge.kind === 'required') enter(edge.target, cause);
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
        else if (isActiveIn(edge, runtime)) enter(edge.target, frame.cause);
        else if (isKept(edge, frame.module)) enter(edge.target, frame.cause ?? frame.module);
      }
    }
  }
}

function remembers(history: EarlierWalk | undefined, module: SiteModule): boolean {
  for (let part = history; part; part = part.earlier) {
    if ((part.stepsByModule.get(module) ?? Infinity) < part.until) return true;
  }
  return false;
}
