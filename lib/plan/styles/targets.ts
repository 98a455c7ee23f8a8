import { isNamedGroup, parseGroup, STYLES, subgroup, THEME } from '../../shared/names/groups';
import { pageThreshold } from '../profile';
import { originalCascadeOf } from './cascade';
import {
  sheetsOf,
  withoutSelfContained,
  type Sheet,
  type StyleGraph,
  type StyleOptions,
} from './types';

/**
 * Under `safe`, the site's own sheets have their own bundle, so an edit leaves the libraries
 * cached.
 */
export const SITE_STYLES = subgroup(STYLES, 'site');

/** Which group each sheet is for, and whether enough pages link it. */
export class StyleTargets {
  readonly pagesBySheet = new Map<Sheet, string[]>();
  private readonly themesBySheet = new Map<Sheet, string>();
  private readonly learnedKeys: Set<string>;
  private readonly frozenGroupsByKey: Map<string, string>;

  constructor(
    private readonly graph: StyleGraph,
    private readonly options: StyleOptions,
  ) {
    for (const { name, chunkGroups } of graph.pages) {
      const sharing = withoutSelfContained(chunkGroups);
      for (const sheet of new Set(originalCascadeOf({ name, chunkGroups: sharing }))) {
        if (!this.pagesBySheet.get(sheet)?.push(name)) this.pagesBySheet.set(sheet, [name]);
      }
    }
    const records = [...(options.previous?.styles.values() ?? [])];
    this.learnedKeys = new Set(records.flatMap(({ sheets }) => sheets));
    this.frozenGroupsByKey = new Map(
      [...(options.frozen ?? [])].flatMap(([group, keys]) => keys.map((key) => [key, group])),
    );
    this.findThemesOfEntries();
  }

  groupOf(sheet: Sheet): string | undefined {
    return this.frozenGroupsByKey.get(sheet.key) ?? this.unfrozenGroupOf(sheet);
  }

  /** Its group if nothing were frozen. */
  unfrozenGroupOf(sheet: Sheet): string | undefined {
    const { css, settings, keepsOwnApart } = this.options;
    const { group, theme = this.themesBySheet.get(sheet), media } = sheet.mark;
    if (group === false) return undefined;
    if (theme) return subgroup(THEME, theme);
    if (group && isNamedGroup(group)) return css || media ? group : undefined;
    if (!css) return undefined;
    if (sheet.packageLabel) return STYLES;
    if (css === 'merge') return keepsOwnApart && !group ? SITE_STYLES : STYLES;
    if (css === 'libraries') return group ? STYLES : undefined;
    const home = group ?? (keepsOwnApart ? settings.firstParty && 'site' : settings.firstParty);
    return home ? (home === 'site' ? SITE_STYLES : STYLES) : undefined;
  }

  /**
   * Whether the sheet applies only with a theme or a media query, and so must be in that bundle.
   */
  isExclusive(sheet: Sheet): boolean {
    return (
      Boolean(sheet.mark.media) || parseGroup(this.unfrozenGroupOf(sheet) ?? '').group === THEME
    );
  }

  /** How many pages must link the sheet for it to be shared. */
  pagesNeeded({ key, mark, packageLabel }: Sheet): number {
    const { mode, settings } = this.options;
    if (mark.group) return 1;
    if (mode === 'manual') return this.learnedKeys.has(key) ? 1 : Infinity;
    if (packageLabel && settings.profile === 'all') return 1;
    return pageThreshold(settings.minPages, this.graph.pages.length);
  }

  pageCount(sheet: Sheet): number {
    return this.pagesBySheet.get(sheet)?.length ?? 0;
  }

  isWanted(sheet: Sheet): boolean {
    return this.pageCount(sheet) >= this.pagesNeeded(sheet);
  }

  /** A theme that is given by its entries has the sheets that no other entry imports. */
  private findThemesOfEntries(): void {
    const byEntries = Object.entries(this.options.themes).filter(([, { test }]) => !test);
    const claims = new Map<Sheet, string | undefined>();
    for (const chunkGroup of this.graph.chunkGroups) {
      if (!chunkGroup.entry || byEntries.length === 0) continue;
      const { name } = chunkGroup.entry;
      const [theme] = byEntries.find(([, { entries }]) => entries?.includes(name)) ?? [];
      for (const sheet of sheetsOf(chunkGroup)) {
        claims.set(sheet, claims.has(sheet) && claims.get(sheet) !== theme ? undefined : theme);
      }
    }
    for (const [sheet, theme] of claims) if (theme) this.themesBySheet.set(sheet, theme);
  }
}
