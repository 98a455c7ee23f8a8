/** Finds one build's needs. Its previous needs are kept while the shared vendor chunk can stay. */
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { joinMaps } from '../../shared/maps';
import { LIBRARIES, localeOf } from '../../shared/names/groups';
import { joinExports, joinPaths, joinUnbundled } from '../../state/merge';
import type { ExportsByKey, Settings, UnbundledRecord } from '../../state/types';
import { isSync, type SiteGraph, type SiteModule } from '../graph';
import { loadedAtStart, loadedBy } from '../pages';
import type { Plan } from '../types';
import { sharedVendorOf, type Needs } from '.';

export interface NeedsOptions {
  settings: Settings;
  /** The path from the state file's folder to webpack's context, with forward slashes. */
  folder: string;
}

const groupsIn = ({ bundles }: Plan): Map<SiteModule, string> =>
  new Map(bundles.flatMap(({ group, members }) => [...members].map((each) => [each, group])));

/**
 * Returns a test of whether this build lets other builds put a module in the shared vendor chunk.
 */
export function mayJoinSharedVendor(plan: Plan): (module: SiteModule) => boolean {
  const groupsByMember = groupsIn(plan);
  return (module) =>
    module.packageLabel !== undefined &&
    !module.bailoutReason &&
    !plan.leftOut.has(module) &&
    (module.mark.group ?? LIBRARIES) === LIBRARIES &&
    !(module.language && localeOf(groupsByMember.get(module) ?? ''));
}

/** `kept` has keys to count as members besides those in the plan. */
export function findNeeds(
  site: SiteGraph,
  plan: Plan,
  { settings: { profile, minPages }, folder }: NeedsOptions,
  kept: ReadonlySet<string> = new Set(),
): Needs {
  const groupsByMember = groupsIn(plan);
  const mayJoin = mayJoinSharedVendor(plan);
  const members = new Set(
    site.modules.filter(
      (each) => each.packageLabel && (groupsByMember.get(each) === LIBRARIES || kept.has(each.key)),
    ),
  );
  const unbundled = new Map(
    site.modules
      .filter((module) => module.counted && mayJoin(module) && !members.has(module))
      .map((module): [SiteModule, UnbundledRecord] => [module, { pages: [], imports: new Map() }]),
  );

  const exports: ExportsByKey = new Map();
  const add = (to: ExportsByKey, { key }: SiteModule, paths: readonly string[]): unknown =>
    to.set(key, joinPaths(to.get(key) ?? [], paths));
  const expose = (module: SiteModule, paths: readonly string[]): void => {
    const record = unbundled.get(module);
    if (record) record.exports = joinPaths(record.exports ?? [], paths);
    else if (members.has(module)) add(exports, module, paths);
  };
  for (const module of site.entries.flatMap((entry) => entry.modules)) expose(module, []);
  for (const importer of site.modules.filter(({ counted }) => counted)) {
    const imports = importer.used ? unbundled.get(importer)?.imports : undefined;
    for (const edge of importer.imports) {
      const { target } = edge;
      if (!edge.active || edge.stylesOnly) continue;
      if (!members.has(target) && !unbundled.has(target)) continue;
      if (!isSync(edge)) expose(target, edge.paths);
      else if (imports) add(imports, target, edge.paths);
      else if (!members.has(importer) || !members.has(target)) expose(target, edge.paths);
    }
  }

  // A `minPages` below 1 would be a share of all builds' pages, so each new page would change the
  // state.
  const countsPages = profile !== 'adaptive' && minPages >= 1;
  for (const page of countsPages ? site.pages : []) {
    // A page is known by its entry file, so one that is built for each brand or language counts
    // once.
    const file = path.posix.join(folder, page.entries.at(-1)?.modules.at(-1)?.key ?? page.name);
    for (const module of loadedBy(page, loadedAtStart)) {
      const pages = groupsByMember.has(module) ? undefined : unbundled.get(module)?.pages;
      if (pages && !pages.includes(file)) pages.push(file);
    }
  }
  return {
    members: new Set([...members].map(({ key }) => key)),
    exports,
    unbundled: new Map([...unbundled].map(([{ key }, record]) => [key, record])),
    minPages,
  };
}

/** The old needs and the new together, if that leaves the shared vendor chunk as it is. */
export function mergeNeedsIfChunkStays(old: Needs, now: Needs, others: Needs[]): Needs | undefined {
  const merged: Needs = {
    ...now,
    exports: joinExports([old.exports, now.exports]),
    unbundled: joinMaps([old.unbundled, now.unbundled], (before, after) =>
      joinUnbundled(
        before,
        after,
        (after.pages.length > before.pages.length ? after : before).pages,
      ),
    ),
  };
  const isSame = isDeepStrictEqual(
    sharedVendorOf([merged, ...others]),
    sharedVendorOf([old, ...others]),
  );
  return isSame ? merged : undefined;
}
