import type { Budget, Limit } from '../../shared/options/types';
import { count, printable } from '../../shared/words';
import type { CheckResult } from './check-result';

const REST = '*';

type Measured = [name: string, amount: number][];

function measure({ pages, bundles }: CheckResult): Record<keyof Budget, Measured> {
  return {
    pageBytes: pages.map(({ name, bytes }) => [name, bytes]),
    pageRequests: pages.map(({ name, requests }) => [name, requests]),
    bundleBytes: bundles.map(({ name, bytes }) => [name, bytes]),
  };
}

const limitsIn = (budget: Budget): [keyof Budget, Map<string, number>][] =>
  (Object.entries(budget) as [keyof Budget, Limit | undefined][]).map(([field, limit = {}]) => [
    field,
    new Map(typeof limit === 'number' ? [[REST, limit]] : Object.entries(limit)),
  ]);

/** A line for each page or bundle that is over its limit. */
export function findOverruns(budget: Budget, result: CheckResult): string[] {
  const measured = measure(result);
  return limitsIn(budget).flatMap(([field, limits]) => {
    const words = (amount: number): string =>
      field === 'pageRequests' ? count(amount, 'request') : count(amount, 'byte');
    return measured[field].flatMap(([name, amount]) => {
      const limit = limits.get(name) ?? limits.get(REST) ?? Infinity;
      const line = `${printable(name)} takes ${words(amount)}, and budget.${field} allows ${words(limit)}`;
      return amount > limit ? line : [];
    });
  });
}

/** The limits that name something which none of the builds has. */
export function findUnmatchedLimits(budgets: Budget[], all: CheckResult[]): string[] {
  const measured = all.map(measure);
  const unmatched = budgets.flatMap(limitsIn).flatMap(([field, limits]) => {
    const known = new Set(measured.flatMap((each) => each[field].map(([name]) => name)));
    const names = [...limits.keys()].filter((name) => name !== REST && !known.has(name));
    return names.map((name) => printable(`budget.${field} names "${name}", which was not built.`));
  });
  return [...new Set(unmatched)];
}
