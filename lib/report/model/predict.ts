/** What the next build would make of some edits: the real planner, on the last build's facts. */
import type { Mark, Mode, Profile } from '../../options/types';
import { choose } from '../../plan/choice';
import { draft } from '../../plan/draft';
import { bundleName, localeOf } from '../../plan/groups';
import { entriesOf } from '../../plan/pages';
import type { Site, SiteModule } from '../../plan/site';
import { choiceKey, withEdits, type Choices } from '../../state/choices';
import { targetOf, withoutUndone } from '../../state/choose';
import type { Edit, State } from '../../state/types';
import type { Facts, ModuleFacts } from '../facts';
import { groupBy } from '../words';
import { configured } from './choosables';
import { overrulerOf } from '../phrases';
import type { Prediction } from './prediction';
import { forecastOf, isEligible, recordIn, Sketch } from './sketch';

type Groups = Map<SiteModule, string>;

export function predict(facts: Facts, state: State, edits: Edit[]): Prediction {
  const choices = withEdits(state.choices, edits);
  const setting = <T extends string>(field: 'mode' | 'profile', usual: T): T =>
    (overrulerOf(field, facts.options.origins[field])
      ? facts.options[field]
      : (choices.get(field)?.value ?? usual)) as T;
  const [mode, profile] = [setting<Mode>('mode', 'learn'), setting<Profile>('profile', 'adaptive')];

  const before = new Sketch(facts, state);
  const after = new Sketch(facts, state, { mode, profile }, (each) => markOf(each, choices, facts));
  const { site } = after;

  // Saving has the state forget what an undone choice had bundled.
  const undone = [...choices.values()].filter(({ value }) => value === null);
  const remembered = withoutUndone(recordIn(facts), builtChoices(facts), undone, facts.folder);
  const request = { ...after.request, remembered };
  const planned: Groups = new Map(
    draft(site, request, choose(site, request, isEligible)).flatMap(({ group, members }) =>
      [...members].map((member) => [member, group] as const),
    ),
  );
  const [built, next] = [
    summarise(before.asShipped, before.built),
    summarise(after.asShipped, planned),
  ];
  const groupsByKey = new Map([...before.built].map(([{ key }, group]) => [key, group]));
  const alsoMoved = site.modules.filter((module, at) => {
    const [from, to] = [groupsByKey.get(module.key), planned.get(module)];
    const isNamed = (module.mark.group ?? facts.modules[at]?.mark?.group) !== undefined;
    return module.pageCount > 0 && !isNamed && from !== to && !localeOf(from ?? to ?? '');
  });
  const actual = new Map(facts.files.map(({ name, gzipBytes }) => [name, gzipBytes]));
  const sizesByBundle = new Map(facts.bundles.map(({ name, file }) => [name, actual.get(file)]));
  const names = new Set([...built.bundles.keys(), ...next.bundles.keys()]);
  return {
    build: facts.build,
    mode,
    before: forecastOf(before.appraise(before.built)),
    after: forecastOf(after.appraise(planned)),
    bundles: [...names].flatMap((name) => {
      const [old, now] = [built.bundles.get(name), next.bundles.get(name)];
      if (old?.content === now?.content) return [];
      const size = sizesByBundle.get(name) ?? null;
      const growth = (now?.bytes ?? 0) - (old?.bytes ?? 0);
      return { name, before: size, after: now ? Math.max(1, (size ?? 0) + growth) : null };
    }),
    alsoMoved: [...new Set(alsoMoved.map(({ packageLabel, key }) => packageLabel ?? key))],
    pages: facts.pages
      .map(({ name }, at) => ({ name, growth: next.pages[at]! - built.pages[at]! }))
      .filter(({ growth }) => growth !== 0)
      .sort((a, b) => Math.abs(b.growth) - Math.abs(a.growth)),
  };
}

function markOf(module: ModuleFacts, choices: Choices, { folder }: Facts): Mark {
  const target = targetOf(module.key, module.packageLabel, folder);
  const fields = (['group', 'minify'] as const).filter((field) => !configured(module, field));
  const chosen = fields.map((field) => [
    field,
    choices.get(choiceKey({ field, target }))?.value ?? undefined,
  ]);
  return { ...module.mark, ...(Object.fromEntries(chosen) as Mark) };
}

/** The choices of a group that the build went by. */
function builtChoices({ modules, folder }: Facts): Choices {
  const edits = modules.flatMap((module): Edit[] => {
    const value = configured(module, 'group') ? undefined : module.mark?.group;
    const target = value && targetOf(module.key, module.packageLabel, folder);
    return value && target ? [{ field: 'group', target, value }] : [];
  });
  return withEdits(new Map(), edits);
}

interface Summary {
  /** `content` is the same for two bundles if their files would be. */
  bundles: Map<string, { bytes: number; content: string }>;
  /** The estimated bytes of each page's scripts. */
  pages: number[];
}

/** Languages are left aside, as they are in the forecast. */
function summarise(site: Site, groups: Groups): Summary {
  const bytesOf = (modules: SiteModule[]): number =>
    modules.reduce((sum, module) => sum + (site.sizes().get(module)?.compressed ?? 0), 0);
  const homes = groupBy(
    site.modules.map((m) => [groups.get(m) ?? ` ${m.startedBy.toString(32)}`, m]),
  );
  const files = [...homes]
    .filter(([home]) => !localeOf(home))
    .map(([home, modules]) => ({
      home,
      modules,
      bytes: bytesOf(modules),
      startedBy: modules.reduce((all, { startedBy }) => all | startedBy, 0n),
    }));
  return {
    bundles: new Map(
      files
        .filter(({ home }) => !home.startsWith(' '))
        .map(({ home, modules, bytes }) => {
          const used = modules.filter((module) => module.used);
          const content = used.map(({ key, mark }) => `${key} ${mark.minify !== false}`).join();
          return [bundleName(home), { bytes, content }];
        }),
    ),
    pages: site.pages.map(({ entries }) => {
      const mask = entriesOf(entries, site);
      return files.reduce((sum, file) => sum + (file.startedBy & mask ? file.bytes : 0), 0);
    }),
  };
}
