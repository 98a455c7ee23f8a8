import { packageOf } from '../../shared/names/package-names';
import { hashOf } from '../../shared/text-hash';
import type { BuildRecord } from '../../state/types';
import { isFreezable } from '.';

/** A hash of the part of a record that decides what is frozen. */
export function digestOfFreezable(record: BuildRecord): string {
  const lines: string[] = [];
  for (const [name, { group, modules, exports }] of record.bundles) {
    const members = [...modules].map((key) => ({ packageLabel: packageOf(key, record) }));
    if (!isFreezable(group, members)) continue;
    for (const key of modules)
      lines.push([name, key, ...[...(exports.get(key) ?? [])].sort()].join(' '));
  }
  for (const [name, { sheets }] of record.styles) {
    for (const key of sheets) if (packageOf(key, record)) lines.push(`${name} ${key}`);
  }
  return hashOf(lines.sort().join('\n'));
}
