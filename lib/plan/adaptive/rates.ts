/** How often each module changes between two visits: a guess, which history corrects. */
import { fileInKey, fromStateFolder } from '../../shared/names/module-keys';
import { nameInLabel } from '../../shared/names/package-names';
import { UNKNOWN_PACKAGES } from '../../state/usage-format';
import type { SiteGraph, SiteModule } from '../graph';
import type { Usage } from '../types';

/** A returning visitor was last here a week ago, and has missed at least one deploy. */
const DAYS_AWAY = 7;
export const OWN_RATE = 0.05;

/** A `weight` is the number of changes that it takes to outweigh the guess for all of a kind. */
interface Guess {
  rate: number;
  weight: number;
}

const FILES: Guess = { rate: OWN_RATE, weight: 2 };
/**
 * A dependency is upgraded every other year. Upgrades come in batches, so a quiet year says little
 * of the next. docs/adaptive.md has the sites that these figures are from.
 */
const PACKAGES: Guess = { rate: 0.01, weight: 32 };
/** What each package that a dependency brings along adds to its rate. */
const FOR_EACH_BROUGHT = 0.1;
/** The number of its own changes that it takes for one file or package to outweigh its kind. */
const WEIGHT_FOR_ONE = 0.5;

export interface ChangeRate {
  rate: number;
  /** The commits that changed it. */
  commits: number;
  /** Given if other modules change along with it: the package whose upgrade does that. */
  cause?: string;
}

export function changesOf(
  modules: SiteModule[],
  { packages }: SiteGraph,
  { history, folder }: Usage,
): (module: SiteModule) => ChangeRate {
  const commitsOf = ({ key, packageLabel }: SiteModule): number =>
    (packageLabel
      ? history?.packages.get(nameInLabel(packageLabel))
      : history?.files.get(fromStateFolder(fileInKey(key), folder))) ?? 0;
  // A package that was never upgraded alone is taken to change with the one that brought it.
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
  const absences = history ? Math.min(history.commits, Math.max(1, history.days / DAYS_AWAY)) : 0;
  // A time with no lockfile to read is not a time with no upgrade.
  const unknown = (history?.packages.get(UNKNOWN_PACKAGES) ?? 0) / (history?.commits || 1);
  const ofFile = estimator(FILES, [...own.values()], absences);
  const ofPackage = estimator(
    PACKAGES,
    [...upgrades.values()],
    absences * Math.max(0, 1 - unknown),
  );
  return (module) => {
    const [commits, cause] = [commitsOf(module), causeOf(module)];
    if (!cause) return { rate: ofFile(commits), commits };
    const brought = (packagesByCause.get(cause)?.size ?? 1) - 1;
    return { rate: ofPackage(commits) * (1 + FOR_EACH_BROUGHT * brought), commits, cause };
  };
}

/** First the guess moves toward the mean of all `counts`, and then toward each one's own. */
function estimator(
  { rate, weight }: Guess,
  counts: number[],
  absences: number,
): (commits: number) => number {
  const seen = counts.reduce((sum, each) => sum + each, 0);
  const usual = (seen + weight) / (counts.length * absences + weight / rate);
  return (commits) => (commits + WEIGHT_FOR_ONE) / (absences + WEIGHT_FOR_ONE / usual);
}
