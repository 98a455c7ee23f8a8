import type { Condition, Mark, Rule } from './types';

export interface Subject {
  /** The absolute path, without a query. */
  path: string;
  packageName: string | undefined;
}

/** The last matching rule wins, field by field, and the loader's mark beats them all. */
export function markFor(subject: Subject, rules: readonly Rule[], loaderMark: Mark = {}): Mark {
  const mark: Mark = {};
  for (const { group, weight } of [...rules.filter((rule) => selects(rule, subject)), loaderMark]) {
    if (group !== undefined) mark.group = group;
    if (weight !== undefined) mark.weight = weight;
  }
  return mark;
}

export function selects(rule: Rule, { path, packageName }: Subject): boolean {
  if (rule.test !== undefined && !meets(rule.test, path)) return false;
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

function meets(condition: Condition, path: string): boolean {
  if (typeof condition === 'string') return path.startsWith(condition);
  if (typeof condition === 'function') return Boolean(condition(path));
  if (Array.isArray(condition)) return condition.some((item) => meets(item, path));
  if ('exec' in condition) return matchesName(condition, path);
  const { and, or, not } = condition;
  return (
    (!and || and.every((item) => meets(item, path))) &&
    (!or || meets(or, path)) &&
    (not === undefined || !meets(not, path))
  );
}
