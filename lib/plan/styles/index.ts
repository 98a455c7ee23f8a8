/**
 * Decides which stylesheets each bundle holds, and what each entry links.
 *
 * A script does nothing until it is imported, but a stylesheet acts as soon as it is linked, and by
 * its place. So this plan is made from the files and the order that webpack has arrived at, and is
 * checked against them page by page.
 */
import {
  bundleName,
  byWeight,
  isNamedGroup,
  parseGroup,
  STYLES,
  THEME,
} from '../../shared/names/groups';
import { SheetAssignment } from './arrangement';
import { draftAsAsked, layerDeclarations } from './forced';
import { compareCascades, plainCascadeOf } from './cascade';
import type { Drafting } from './draft';
import { findMisfits, frozenAsAsked, frozenSafely } from './frozen';
import { explainLeftOut } from './reasons';
import { draftSafely } from './safe';
import { sheetsOf, type CascadeChange, type Sheet } from './types';
import type { StylePlan, StyleRequest, StyleGraph } from './types';
import { StyleTargets } from './targets';

export function planStyles(styling: StyleGraph, request: StyleRequest): StylePlan {
  const { css, themes, allowedNames } = request;
  const wishes = new StyleTargets(styling, request);
  const drafting: Drafting = { styling, request, wishes };
  const isByWeight = css === 'libraries' || css === 'merge';

  const groups = [...new Set(styling.sheets.flatMap((sheet) => wishes.groupOf(sheet) ?? []))]
    .filter((group) => allowedNames?.has(bundleName(group)) ?? true)
    // Named groups first: a run that follows a bundle cuts no file.
    .sort((a, b) => Number(isNamedGroup(b)) - Number(isNamedGroup(a)) || (a < b ? -1 : 1));
  const isAsked = (group: string): boolean =>
    isByWeight ||
    parseGroup(group).group === THEME ||
    styling.sheets.some(({ mark }) => mark.media && mark.group === group);

  const isLibrary = (sheet: Sheet): boolean =>
    Boolean(sheet.packageLabel) && wishes.groupOf(sheet) === STYLES && wishes.isWanted(sheet);
  const declarations = isByWeight ? layerDeclarations(styling, isLibrary) : new Set<Sheet>();
  const barred = new Set([
    ...declarations,
    ...styling.sheets.filter(({ bailoutReason }) => bailoutReason),
  ]);
  const isFrozen = (group: string): boolean => request.frozen?.has(group) ?? false;
  const asked = groups
    .filter(isAsked)
    .flatMap(
      (g) => (isFrozen(g) ? frozenAsAsked(g, drafting) : draftAsAsked(g, drafting, barred)) ?? [],
    );

  const bundled = new Set(asked.flatMap(({ sheets }) => sheets));
  const leads = isByWeight ? layerDeclarations(styling, (sheet) => bundled.has(sheet)) : undefined;
  let arrangement = new SheetAssignment(asked, { themes, leads });
  for (const group of groups.filter((each) => !isAsked(each))) {
    const bundle = (isFrozen(group) ? frozenSafely : draftSafely)(group, drafting, arrangement);
    if (bundle) arrangement = arrangement.with(bundle);
  }

  return {
    bundles: arrangement.bundles.toSorted(byWeight),
    linksByChunkGroup: new Map(
      styling.chunkGroups.map((linker) => [linker, arrangement.linksOf(linker)]),
    ),
    leftOut: explainLeftOut(drafting, arrangement, declarations),
    changes: findChanges(styling, arrangement),
    staleSheets: findMisfits(drafting, asked),
  };
}

function findChanges(
  { pages, chunkGroups }: StyleGraph,
  arrangement: SheetAssignment,
): CascadeChange[] {
  // A lazy import of part of a theme brings all of it.
  const lazyGains = chunkGroups.flatMap((linker) => {
    const had = new Set(sheetsOf(linker));
    const linked = linker.entry ? [] : arrangement.linksOf(linker).flatMap(({ sheets }) => sheets);
    const gained = linked.filter((sheet) => !had.has(sheet));
    return gained.length > 0 ? { after: linker.after, gained } : [];
  });
  return pages.flatMap((page) => {
    const [before, after] = [plainCascadeOf(page), arrangement.cascadeOf(page)];
    const later = lazyGains
      .filter((lazy) => lazy.after.some((linker) => page.chunkGroups.includes(linker)))
      .flatMap(({ gained }) => gained.filter((sheet) => !before.includes(sheet)));
    return compareCascades(page.name, before, [...after, ...later]) ?? [];
  });
}
