/** A group with several bundles, such as `locale`, has a subgroup for each: `locale-fr`, `site-2`. */

export const LIBRARIES = 'libraries';
export const LOCALE = 'locale';
export const SITE = 'site';
export const STYLES = 'styles';
export const THEME = 'theme';

/** The planner decides by itself what goes into these. A group that marks fill does not belong here. */
const PLANNED_GROUPS = new Set([LIBRARIES, LOCALE, SITE, STYLES, THEME]);

/** A page's tags are in the order of these. Any group may be given one. */
const WEIGHTS_BY_GROUP = new Map([
  [LIBRARIES, 10],
  [LOCALE, 20],
  [SITE, 30],
  [STYLES, 40],
  [THEME, 50],
]);
const NAMED_GROUP_WEIGHT = 60;

const SUBGROUP = /^(locale|styles|theme|(?:libraries|site)(?=-\d+$))-(.+)$/s;

export const subgroup = (group: string, variant: string): string => `${group}-${variant}`;

export function parseGroup(name: string): { group: string; variant?: string } {
  const [, group = name, variant] = SUBGROUP.exec(name) ?? [];
  return { group, variant };
}

export function localeOf(name: string): string | undefined {
  const { group, variant } = parseGroup(name);
  return group === LOCALE ? variant : undefined;
}

/** Whether it is `libraries`, or a further bundle of that group. */
export const holdsLibraries = (name: string): boolean => parseGroup(name).group === LIBRARIES;

export const groupWeight = (name: string): number =>
  WEIGHTS_BY_GROUP.get(parseGroup(name).group) ?? NAMED_GROUP_WEIGHT;

/** A group that holds only the modules whose mark names it, with what they import. */
export const isNamedGroup = (name: string): boolean => !PLANNED_GROUPS.has(parseGroup(name).group);

export const bundleName = (group: string): string => `core-${group}`;

/** Such as `locale-fr`. No rule may name one. */
export const isSubgroup = (name: string): boolean => SUBGROUP.test(name);

/** The name of a group or a theme becomes part of a file's name. */
export const BUNDLE_NAME_PART = /^[a-z0-9][a-z0-9-]{0,39}$/;

/** Whether the UI may put a module there. `locale`, `styles` and `theme` follow from what it is. */
export const isChoosableGroup = (name: string): boolean =>
  BUNDLE_NAME_PART.test(name) && !isSubgroup(name) && ![LOCALE, STYLES, THEME].includes(name);

/** `core-site-9` comes before `core-site-10`. */
const sortable = (name: string): string =>
  name.replace(/(?<=^core-(libraries|site)-)\d+$/, (number) => number.padStart(6, '0'));

/** Lightest first. */
export const byWeight = (
  a: { name: string; weight: number },
  b: { name: string; weight: number },
): number =>
  a.weight - b.weight ||
  Number(sortable(a.name) > sortable(b.name)) - Number(sortable(a.name) < sortable(b.name));
