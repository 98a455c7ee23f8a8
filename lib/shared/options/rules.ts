import type { Condition, Config, Mark, Rule } from './types';

export interface RuleTarget {
  /** The absolute path, without a query. */
  path: string;
  /** Given for a stylesheet, which may be built once for each query. */
  query?: string;
  packageName: string | undefined;
}

export const MARK_FIELDS = ['group', 'weight', 'theme', 'locale', 'media', 'minify'] as const;

/** The last matching rule wins, field by field, and the loader's mark overrides them all. */
export function markFor(target: RuleTarget, rules: readonly Rule[], loaderMark: Mark = {}): Mark {
  const mark: Mark = {};
  for (const each of [...rules.filter((rule) => selects(rule, target)), loaderMark]) {
    for (const field of MARK_FIELDS) {
      if (each[field] !== undefined) Object.assign(mark, { [field]: each[field] });
    }
  }
  return mark;
}

/** The state's choices come first, so that the config's rules override them. */
export const rulesOf = ({ chosen, rules }: Config): Rule[] => [...chosen, ...rules];

export function selects(rule: Rule, { path, query, packageName }: RuleTarget): boolean {
  const names = query ? [path, path + query] : [path];
  if (rule.test !== undefined && !matchesCondition(rule.test, names)) return false;
  if (rule.package === undefined) return true;
  if (packageName === undefined) return false;
  return [rule.package]
    .flat()
    .some((pattern) =>
      typeof pattern === 'string' && pattern.endsWith('/*')
        ? packageName.startsWith(pattern.slice(0, -1))
        : matchesName(pattern, packageName),
    );
}

export function matchesName(pattern: string | RegExp, name: string): boolean {
  // Unlike `test`, `search` does not remember its position in a global pattern.
  return typeof pattern === 'string' ? pattern === name : name.search(pattern) >= 0;
}

/** `names` are the ways to write one module's path. */
export function matchesCondition(condition: Condition, names: readonly string[]): boolean {
  if (typeof condition === 'string') return names.some((name) => name.startsWith(condition));
  if (typeof condition === 'function') return names.some((name) => condition(name));
  if (Array.isArray(condition)) return condition.some((item) => matchesCondition(item, names));
  if ('exec' in condition) return names.some((name) => matchesName(condition, name));
  const { and, or, not } = condition;
  return (
    (!and || and.every((item) => matchesCondition(item, names))) &&
    (!or || matchesCondition(or, names)) &&
    (not === undefined || !matchesCondition(not, names))
  );
}
