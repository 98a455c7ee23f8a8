/** One installed copy of a package, or one workspace. */
export interface InstalledCopy {
  name: string;
  /** A workspace has none. */
  version?: string;
  /** What it gets for each name that it depends on. */
  needs: Map<string, InstalledCopy>;
  /** The same for a workspace's `devDependencies`. */
  devNeeds: Map<string, InstalledCopy>;
  /** Whether the lockfile says that only `devDependencies` lead to it. */
  isDev?: boolean;
  /** Whether it lies in the folder of another package. */
  isNested?: boolean;
}

export interface Lock {
  copies: InstalledCopy[];
  /** By the folder, from that of the lockfile, which is `.`. */
  workspaces: Map<string, InstalledCopy>;
}

type Ranges = Record<string, string>;

/** A `package.json`, or what a lockfile repeats of one. */
export interface PackageJson {
  name?: string;
  workspaces?: unknown;
  dependencies?: Ranges;
  devDependencies?: Ranges;
  optionalDependencies?: Ranges;
  peerDependencies?: Ranges;
}

/** By the folder, as `workspaces` are. */
export type PackageJsons = ReadonlyMap<string, PackageJson>;

export const copyOf = (
  name: string,
  version?: string,
  more?: Partial<InstalledCopy>,
): InstalledCopy => ({
  name,
  version,
  needs: new Map(),
  devNeeds: new Map(),
  ...more,
});

/** Fills in what `copy` needs. `find` gives the copy that it gets for a name. */
export function link(
  copy: InstalledCopy,
  manifest: PackageJson,
  find: (name: string, range: string) => InstalledCopy | undefined,
): void {
  const add = (ranges: Ranges | undefined, needs: InstalledCopy['needs']): void => {
    for (const name in ranges) {
      const found = find(name, String(ranges[name]));
      if (found) needs.set(name, found);
    }
  };
  add(manifest.peerDependencies, copy.needs);
  add(manifest.dependencies, copy.needs);
  add(manifest.optionalDependencies, copy.needs);
  if (copy.version === undefined) add(manifest.devDependencies, copy.devNeeds);
}

/** `@a/b` and `1.0.0` for `@a/b@1.0.0`. */
export function splitAtVersion(text: string): [name: string, rest: string] {
  const at = text.indexOf('@', 1);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}
