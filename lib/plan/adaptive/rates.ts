/** How often each module changes between two visits: a guess, which history corrects. */
import path from 'node:path';
import type { ChangeCounts } from '../../state/types';
import type { Site, SiteModule } from '../site';
import type { Usage } from '../types';

/** A returning visitor was last here a week ago, and has missed at least one deploy. */
const DAYS_AWAY = 7;
/** With no history, a dependency is upgraded every other year, and a file edited five times as often. */
const LIBRARY_RATE = 0.01;
export const OWN_RATE = 0.05;
/** How many changes a guess weighs: that for all the files or packages, and that for one of them. */
const WEIGHT_FOR_ALL = 2;
const WEIGHT_FOR_ONE = 0.5;

export interface Change {
  rate: number;
  /** The commits that changed it. */
  commits: number;
  /** Given if other modules change along with it: the package whose upgrade does that. */
  cause?: string;
}

export function changesOf(
  modules: SiteModule[],
  { packages }: Site,
  { history, folder }: Usage,
): (module: SiteModule) => Change {
  const commitsOf = ({ key, packageLabel }: SiteModule): number =>
    (packageLabel
      ? history?.packages.get(packageLabel.replace(/(?<=.)@.*/s, ''))
      : history?.files.get(fileOf(key, folder))) ?? 0;
  // A package that was never upgraded alone is taken to change with the one that brought it.
  const causeOf = (module: SiteModule): string | undefined => {
    const label = module.packageLabel;
    if (!label || commitsOf(module) > 0) return label;
    return `${packages.get(label)?.route[0] ?? label} >`;
  };

  const [own, upgrades] = [new Map<string, number>(), new Map<string, number>()];
  for (const module of modules) {
    const cause = causeOf(module);
    (cause ? upgrades : own).set(cause ?? module.key, commitsOf(module));
  }
  const ofFile = estimator(OWN_RATE, [...own.values()], history);
  const ofPackage = estimator(LIBRARY_RATE, [...upgrades.values()], history);
  return (module) => {
    const [commits, cause] = [commitsOf(module), causeOf(module)];
    return { rate: (cause ? ofPackage : ofFile)(commits), commits, cause };
  };
}

/** First the guess moves toward the mean of all `counts`, and then toward each one's own. */
function estimator(
  guess: number,
  counts: number[],
  history?: ChangeCounts,
): (commits: number) => number {
  const absences = history ? Math.min(history.commits, Math.max(1, history.days / DAYS_AWAY)) : 0;
  const seen = counts.reduce((sum, each) => sum + each, 0);
  const usual = (seen + WEIGHT_FOR_ALL) / (counts.length * absences + WEIGHT_FOR_ALL / guess);
  return (commits) => (commits + WEIGHT_FOR_ONE) / (absences + WEIGHT_FOR_ONE / usual);
}

/** A key's path as history has it, from the state's folder. */
function fileOf(key: string, folder: string): string {
  const file = key.replace(/^(\(.+?\)\/)?([^!]+!)*|[?|].*/gs, '');
  return (folder ? path.posix.join(folder, file) : file).replace(/^(?!\.\.?\/)/, './');
}
