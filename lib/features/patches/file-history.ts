/** Which releases of each file are worth keeping. A release of a file is a name with a content. */

export interface Release {
  name: string;
  sha256: string;
}

export interface FileHistory {
  /** Newest first. */
  releases: Release[];
  /** How many builds in a row have lacked this file. */
  absences: number;
}

/** By the file's name without its hash, such as `home.[hash].js`. */
export type HistoryByName = Map<string, FileHistory>;

export interface ObservedVersion {
  current: Release;
  /** The releases in the folder of deployed files. The first is what the site serves now. */
  deployed: Release[];
}

const isSame = (a: Release | undefined, b: Release): boolean =>
  a?.name === b.name && a.sha256 === b.sha256;

/** The history after one more build. A build that repeats the last one changes nothing. */
export function addBuild(
  history: HistoryByName,
  observedByName: Map<string, ObservedVersion>,
  keep: number,
): HistoryByName {
  const next: HistoryByName = new Map();
  for (const [template, { current, deployed }] of observedByName) {
    const stored = history.get(template)?.releases ?? [];
    const earlier = [...deployed.slice(0, 1), ...stored, ...deployed]
      .filter((release) => !isSame(release, current))
      .filter(({ sha256 }, index, all) => all.findIndex((r) => r.sha256 === sha256) === index);
    next.set(template, { releases: [current, ...earlier.slice(0, keep)], absences: 0 });
  }

  const present = [...history].filter(([, { absences }]) => absences === 0);
  const isRepeat =
    present.length === observedByName.size &&
    present.every(([template, { releases }]) => {
      const observed = observedByName.get(template);
      return observed && isSame(releases[0], observed.current);
    });
  // A file may come back, as when a change is reverted.
  for (const [template, fileHistory] of history) {
    const absences = fileHistory.absences + (isRepeat ? 0 : 1);
    if (next.has(template) || absences > keep) continue;
    next.set(template, { releases: fileHistory.releases.slice(0, keep), absences });
  }
  return next;
}
