export const LIBRARIES = 'libraries';
export const SITE = 'site';

const WEIGHTS_BY_GROUP = new Map([
  [LIBRARIES, 10],
  [SITE, 30],
]);
const NAMED_GROUP_WEIGHT = 60;

export const groupWeight = (group: string): number =>
  WEIGHTS_BY_GROUP.get(group) ?? NAMED_GROUP_WEIGHT;

/** A group that exists only because a rule or a mark names it. */
export const isNamedGroup = (group: string): boolean => !WEIGHTS_BY_GROUP.has(group);

export const bundleName = (group: string): string => `core-${group}`;

export const isReservedGroup = (group: string): boolean =>
  /^(styles$|(locale|theme)($|-))/.test(group);
