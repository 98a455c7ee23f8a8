/** Predicts the effect of edits by running the real planner on the last build's stats. */
import { draftBundles } from '../../plan/draft';
import { recordForBypass } from '../../plan/frozen/record';
import type { SiteModule } from '../../plan/graph';
import { entryBitsOf } from '../../plan/pages';
import { selectModules } from '../../plan/selection';
import { previousRecordIn } from '../../plan/shared-vendor/previous-record';
import { groupBy } from '../../shared/maps';
import { bundleName, localeOf } from '../../shared/names/groups';
import type { Mark, Mode, Profile } from '../../shared/options/types';
import { choiceKey, type Choices } from '../../state/choices';
import { applyEdits } from '../../state/choose';
import type { Edit, State } from '../../state/types';
import { overrulerOf } from '../phrases';
import { shippedSize, targetIn, type BuildStats, type ModuleStats } from '../stats';
import { configSourceOf } from './libraries-and-orphans';
import type { Prediction } from './prediction';
import { forecastOf, isEligible, RestoredGraph } from './restored-graph';

type Groups = Map<SiteModule, string>;

export function predict(stats: BuildStats, state: State, edits: Edit[]): Prediction {
  const saved = { ...state, builds: new Map(state.builds) };
  applyEdits(saved, edits, new Map([[stats.build, stats.folder]]));
  const { choices } = saved;
  const setting = <T extends string>(field: 'mode' | 'profile', usual: T): T =>
    (overrulerOf(field, stats.options.origins[field])
      ? stats.options[field]
      : (choices.get(field)?.value ?? usual)) as T;
  const [mode, profile] = [setting<Mode>('mode', 'learn'), setting<Profile>('profile', 'adaptive')];

  const before = new RestoredGraph(stats, state);
  const after = new RestoredGraph(stats, state, { mode, profile }, (each) =>
    markOf(each, choices, stats),
  );
  const { site } = after;

  const learned = previousRecordIn(saved, stats.build, after.planOptions.settings);
  const previous = mode === 'bypass' ? recordForBypass(learned) : learned;
  const hasSharedVendor = [...saved.builds.keys()].some((name) => name !== stats.build);
  const planOptions = { ...after.planOptions, previous, hasSharedVendor };
  const planned: Groups = new Map(
    draftBundles(site, planOptions, selectModules(site, planOptions, isEligible)).flatMap(
      ({ group, members }) => [...members].map((member) => [member, group] as const),
    ),
  );
  const asBuilt = before.built;
  const [built, next] = [summarise(before, asBuilt), summarise(after, planned)];
  const groupsByKey = new Map([...asBuilt].map(([{ key }, group]) => [key, group]));
  const alsoMoved = site.modules.filter((module, at) => {
    const [from, to] = [groupsByKey.get(module.key), planned.get(module)];
    const isNamed = (module.mark.group ?? stats.modules[at]?.mark?.group) !== undefined;
    return module.pageCount > 0 && !isNamed && from !== to && !localeOf(from ?? to ?? '');
  });
  const evaluation = before.evaluate(asBuilt);
  const actual = new Map(stats.files.map(({ name, gzipBytes }) => [name, gzipBytes]));
  const sizesByBundle = new Map(stats.bundles.map(({ name, file }) => [name, actual.get(file)]));
  const names = new Set([...built.bundles.keys(), ...next.bundles.keys()]);
  return {
    build: stats.build,
    requestCost: evaluation.fileCosts.visits.requestCost,
    before: forecastOf(evaluation),
    after: forecastOf(after.evaluate(planned)),
    bundles: [...names].flatMap((name) => {
      const [old, now] = [built.bundles.get(name), next.bundles.get(name)];
      if (old?.content === now?.content) return [];
      const size = sizesByBundle.get(name) ?? null;
      const growth = (now?.bytes ?? 0) - (old?.bytes ?? 0);
      return { name, before: size, after: now ? Math.max(1, (size ?? 0) + growth) : null };
    }),
    alsoMoved: [...new Set(alsoMoved.map(({ packageLabel, key }) => packageLabel ?? key))],
    pages: stats.pages
      .map(({ name }, at) => ({ name, growth: next.pages[at]! - built.pages[at]! }))
      .filter(({ growth }) => growth !== 0)
      .sort((a, b) => Math.abs(b.growth) - Math.abs(a.growth)),
  };
}

function markOf(module: ModuleStats, choices: Choices, stats: BuildStats): Mark {
  const target = targetIn(stats, module);
  const fields = (['group', 'minify'] as const).filter((field) => !configSourceOf(module, field));
  const chosen = fields.map((field) => [
    field,
    choices.get(choiceKey({ field, target }))?.value ?? undefined,
  ]);
  return { ...module.mark, ...(Object.fromEntries(chosen) as Mark) };
}

interface SizeSummary {
  /** `content` is the same for two bundles if their files would be. */
  bundles: Map<string, { bytes: number; content: string }>;
  /** The estimated bytes of each page's scripts. */
  pages: number[];
}

/** Language bundles are not counted, as in the forecast. */
function summarise({ site, stats }: RestoredGraph, groups: Groups): SizeSummary {
  const sizes = new Map(
    site.modules.map((module, at) => {
      const [{ gzipBytes, mark }, estimate] = [stats.modules[at]!, site.sizes.get(module)];
      // The module's share of a real file is more accurate than the planner's estimate.
      const isAsBuilt = (mark?.minify === false) === (module.mark.minify === false);
      return [module, isAsBuilt || !estimate ? gzipBytes : shippedSize(estimate, module.mark)];
    }),
  );
  const bytesOf = (modules: SiteModule[]): number =>
    modules.reduce((sum, module) => sum + (sizes.get(module) ?? 0), 0);
  const modulesByFile = groupBy(
    site.modules
      .filter((_, at) => stats.modules[at]?.type !== 'css')
      .map((m) => [groups.get(m) ?? ` ${m.startedBy.toString(32)}`, m]),
  );
  const files = [...modulesByFile]
    .filter(([fileKey]) => !localeOf(fileKey))
    .map(([fileKey, modules]) => ({
      fileKey,
      modules,
      bytes: bytesOf(modules),
      startedBy: modules.reduce((all, { startedBy }) => all | startedBy, 0n),
    }));
  return {
    bundles: new Map(
      files
        .filter(({ fileKey }) => !fileKey.startsWith(' '))
        .map(({ fileKey, modules, bytes }) => {
          const used = modules.filter((module) => module.used);
          const content = used.map(({ key, mark }) => `${key} ${mark.minify !== false}`).join();
          return [bundleName(fileKey), { bytes, content }];
        }),
    ),
    pages: site.pages.map(({ entries }) => {
      const mask = entryBitsOf(entries, site);
      return files.reduce((sum, file) => sum + (file.startedBy & mask ? file.bytes : 0), 0);
    }),
  };
}
