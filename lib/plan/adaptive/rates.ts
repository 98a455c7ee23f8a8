/** How often each module changes between two visits: a default rate, corrected by git history. */
import { fileInKey, fromStateFolder } from '../../shared/names/module-keys';
import { nameInLabel } from '../../shared/names/package-names';
import { UNKNOWN_PACKAGES } from '../../state/usage-format';
import type { SiteGraph, SiteModule } from '../graph';
import type { Usage } from '../types';

/** A returning visitor was last here a week ago, and has missed at least one deploy. */
const DAYS_AWAY = 7;
export const OWN_RATE = 0.05;

/** `weight` is how many observed changes, over all files or all packages, outweigh the default. */
interface DefaultRate {
  rate: number;
  weight: number;
}

const FILES: DefaultRate = { rate: OWN_RATE, weight: 2 };
/**
 * A dependency is upgraded every other year. Upgrades come in batches, so a quiet year says little
 * of the next. docs/reference/adaptive.md has the sites that these figures are from.
 */
const PACKAGES: DefaultRate = { rate: 0.01, weight: 32 };
/** Each transitive package adds this share to the rate of the dependency that installs it. */
const RATE_PER_TRANSITIVE_PACKAGE = 0.1;
/** How many changes of one file or package outweigh the mean of all files or all packages. */
const WEIGHT_FOR_ONE = 0.5;

export interface ChangeRate {
  rate: number;
  /** The commits that changed it. */
  commits: number;
  /** For a third-party module, the package whose upgrade changes it, along with other modules. */
  cause?: string;
}

export function changeRatesOf(
  modules: SiteModule[],
  { packages }: SiteGraph,
  { history, folder }: Usage,
): (module: SiteModule) => ChangeRate {
  const commitsOf = ({ key, packageLabel }: SiteModule): number =>
    (packageLabel
      ? history?.packages.get(nameInLabel(packageLabel))
      : history?.files.get(fromStateFolder(fileInKey(key), folder))) ?? 0;
  // A package that was never upgraded alone is assumed to change with the one that installs it.
  const causeOf = (module: SiteModule): string | undefined => {
    const label = module.packageLabel;
    if (!label || commitsOf(module) > 0) return label;
    return `${packages.get(label)?.route[0] ?? label} >`;
  };

  const [own, upgrades] = [new Map<string, number>(), new Map<string, number>()];
  const packagesByCause = new Map<string, Set<string | undefined>>();
  for (const module of modules) {
    const cause = causeOf(module);
    (cause ? upgrades : own).set(cause ?? module.key, commitsOf(module));
    if (cause)
      packagesByCause.set(
        cause,
        (packagesByCause.get(cause) ?? new Set<string | undefined>()).add(module.packageLabel),
      );
  }
  const intervals = history ? Math.min(history.commits, Math.max(1, history.days / DAYS_AWAY)) : 0;
  // Commits with no readable lockfile say nothing about upgrades, so their time does not count.
  const unknown = (history?.packages.get(UNKNOWN_PACKAGES) ?? 0) / (history?.commits || 1);
  const ofFile = estimator(FILES, [...own.values()], intervals);
  const ofPackage = estimator(
    PACKAGES,
    [...upgrades.values()],
    intervals * Math.max(0, 1 - unknown),
  );
  return (module) => {
    const [commits, cause] = [commitsOf(module), causeOf(module)];
    if (!cause) return { rate: ofFile(commits), commits };
    const transitiveCount = (packagesByCause.get(cause)?.size ?? 1) - 1;
    return {
      rate: ofPackage(commits) * (1 + RATE_PER_TRANSITIVE_PACKAGE * transitiveCount),
      commits,
      cause,
    };
  };
}

/**
 * Moves the default rate toward the mean of `counts`, and then toward one module's own count.
 * `intervals` is how many gaps between two visits the history covers.
 */
function estimator(
  { rate, weight }: DefaultRate,
  counts: number[],
  intervals: number,
): (commits: number) => number {
  const seen = counts.reduce((sum, each) => sum + each, 0);
  const usual = (seen + weight) / (counts.length * intervals + weight / rate);
  return (commits) => (commits + WEIGHT_FOR_ONE) / (intervals + WEIGHT_FOR_ONE / usual);
}
