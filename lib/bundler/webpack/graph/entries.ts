import type { Compilation, Dependency } from 'webpack';

/** The dependencies that any entry runs at start. */
export function entryDependencies({ globalEntry, entries }: Compilation): Dependency[] {
  return [globalEntry, ...entries.values()].flatMap(({ dependencies }) => dependencies);
}

/** What plugins put into an entry's chunk without running it. */
export function includedDependencies({ globalEntry, entries }: Compilation): Dependency[] {
  return [globalEntry, ...entries.values()].flatMap((entry) => entry.includeDependencies);
}
