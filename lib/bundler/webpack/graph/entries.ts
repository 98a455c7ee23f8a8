import type { Compilation, Dependency } from 'webpack';

/** The dependencies that any entry runs at start. */
export function entryDependencies({ globalEntry, entries }: Compilation): Dependency[] {
  return [globalEntry, ...entries.values()].flatMap(({ dependencies }) => dependencies);
}

/** The dependencies that plugins add to an entry's chunk without running them. */
export function includedDependencies({ globalEntry, entries }: Compilation): Dependency[] {
  return [globalEntry, ...entries.values()].flatMap((entry) => entry.includeDependencies);
}
