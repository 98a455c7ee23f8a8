/**
 * Decides which stylesheets each bundle holds, and which files each entry links.
 *
 * A script does nothing until it is imported. A stylesheet applies as soon as it is linked, and its
 * position decides which rules win. So this plan starts from the CSS files and the order that
 * webpack has produced, and is checked against them page by page.
 *
 * A bundle is made in one of two ways. `forced.ts` makes those that the config demands, such as a
 * theme, even if a page's cascade changes. `safe.ts` makes those that change no page's cascade.
 */
import { compareText } from '../../shared/compare';
import {
  bundleName,
  byWeight,
  isNamedGroup,
  parseGroup,
  STYLES,
  THEME,
} from '../../shared/names/groups';
import { SheetAssignment } from './assignment';
import { compareCascades, originalCascadeOf } from './cascade';
import type { SheetContext } from './draft';
import { draftForced, layerDeclarations } from './forced';
import { findStaleSheets, frozenForced, frozenSafely } from './frozen';
import { explainLeftOut } from './reasons';
import { draftSafely } from './safe';
import { StyleTargets } from './targets';
import {
  sheetsOf,
  type CascadeChange,
  type Sheet,
  type StyleGraph,
  type StyleOptions,
  type StylePlan,
} from './types';

export function planStyles(graph: StyleGraph, options: StyleOptions): StylePlan {
  const { css, themes, allowedNames } = options;
  const targets = new StyleTargets(graph, options);
  const context: SheetContext = { graph, options, targets };
  const isByWeight = css === 'libraries' || css === 'merge';

  const groups = [...new Set(graph.sheets.flatMap((sheet) => targets.groupOf(sheet) ?? []))]
    .filter((group) => allowedNames?.has(bundleName(group)) ?? true)
    // Named groups first: sheets that directly follow a bundle can be shared without splitting a
    // file.
    .sort((a, b) => Number(isNamedGroup(b)) - Number(isNamedGroup(a)) || compareText(a, b));
  const isForced = (group: string): boolean =>
    isByWeight ||
    parseGroup(group).group === THEME ||
    graph.sheets.some(({ mark }) => mark.media && mark.group === group);

  const isLibrary = (sheet: Sheet): boolean =>
    Boolean(sheet.packageLabel) && targets.groupOf(sheet) === STYLES && targets.isWanted(sheet);
  const declarations = isByWeight ? layerDeclarations(graph, isLibrary) : new Set<Sheet>();
  const excluded = new Set([
    ...declarations,
    ...graph.sheets.filter(({ bailoutReason }) => bailoutReason),
  ]);
  const isFrozen = (group: string): boolean => options.frozen?.has(group) ?? false;
  const forced = groups
    .filter(isForced)
    .flatMap(
      (g) => (isFrozen(g) ? frozenForced(g, context) : draftForced(g, context, excluded)) ?? [],
    );

  const bundled = new Set(forced.flatMap(({ sheets }) => sheets));
  const leadingSheets = isByWeight
    ? layerDeclarations(graph, (sheet) => bundled.has(sheet))
    : undefined;
  let assignment = new SheetAssignment(forced, { themes, leadingSheets });
  for (const group of groups.filter((each) => !isForced(each))) {
    const bundle = (isFrozen(group) ? frozenSafely : draftSafely)(group, context, assignment);
    if (bundle) assignment = assignment.with(bundle);
  }

  return {
    bundles: assignment.bundles.toSorted(byWeight),
    linksByChunkGroup: new Map(
      graph.chunkGroups.map((chunkGroup) => [chunkGroup, assignment.linksOf(chunkGroup)]),
    ),
    leftOut: explainLeftOut(context, assignment, declarations),
    changes: findChanges(graph, assignment),
    staleSheets: findStaleSheets(context, forced),
  };
}

function findChanges(
  { pages, chunkGroups }: StyleGraph,
  assignment: SheetAssignment,
): CascadeChange[] {
  // A lazy import of one sheet of a theme loads the whole theme.
  const lazyGains = chunkGroups.flatMap((chunkGroup) => {
    const had = new Set(sheetsOf(chunkGroup));
    const linked = chunkGroup.entry
      ? []
      : assignment.linksOf(chunkGroup).flatMap(({ sheets }) => sheets);
    const gained = linked.filter((sheet) => !had.has(sheet));
    return gained.length > 0 ? { after: chunkGroup.parents, gained } : [];
  });
  return pages.flatMap((page) => {
    const [before, after] = [originalCascadeOf(page), assignment.cascadeOf(page)];
    const later = lazyGains
      .filter((lazy) => lazy.after.some((chunkGroup) => page.chunkGroups.includes(chunkGroup)))
      .flatMap(({ gained }) => gained.filter((sheet) => !before.includes(sheet)));
    return compareCascades(page.name, before, [...after, ...later]) ?? [];
  });
}
