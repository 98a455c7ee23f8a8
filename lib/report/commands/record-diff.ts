import { printable } from '../../shared/words';
import { formatBuild } from '../../state/build-format';
import type { BuildRecord } from '../../state/types';

const LIMIT = 20;

/** What two records differ in, as lines that start with `-` or `+`. Empty if they are alike. */
export function diffRecords(before: BuildRecord | undefined, after: BuildRecord): string[] {
  const [old = [], now = []] = [before, after].map(
    (record) => record && leavesOf(formatBuild(record)),
  );
  const onlyIn = (leaves: string[], others: string[], sign: string): string[] => {
    const known = new Set(others);
    const lines = leaves.flatMap((leaf) => (known.has(leaf) ? [] : `${sign} ${printable(leaf)}`));
    const rest = lines.length - LIMIT;
    return rest > 1 ? [...lines.slice(0, LIMIT), `${sign} and ${rest} more`] : lines;
  };
  const lines = [...onlyIn(old, now, '-'), ...onlyIn(now, old, '+')];
  const isReordered = lines.length === 0 && old.join('\n') !== now.join('\n');
  return isReordered ? ['the same stylesheets, in another order'] : lines;
}

function leavesOf(value: unknown, place: string[] = []): string[] {
  if (value === undefined || place.join() === 'sharing,revision') return [];
  if (typeof value !== 'object' || !value) return [`${place.join(' > ')}: ${value as string}`];
  const leaves = Array.isArray(value)
    ? value.flatMap((item) => leavesOf(item, place))
    : Object.entries(value).flatMap(([name, inner]) => leavesOf(inner, [...place, name]));
  // A module that is imported only for its side effects has no exports, so list its name alone.
  return leaves.length === 0 && place.length > 2 ? [place.join(' > ')] : leaves;
}
