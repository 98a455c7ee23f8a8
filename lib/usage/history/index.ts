/** Counts how often each source file and each locked package has changed. */
import fs from 'node:fs';
import path from 'node:path';
import { addTo } from '../../shared/maps';
import { toSlashes } from '../../shared/slashes';
import type { ChangeCounts } from '../../state/types';
import { Repository } from './git';
import { isLockfile } from './lockfiles';
import { isIn } from './paths';
import { Upgrades } from './upgrades';

export const DEFAULT_DAYS = 365;
const MOST_COMMITS = 5000;

const SOURCE =
  /\.([cm]?[jt]sx?|vue|svelte|coffee|elm|json|css|less|s[ac]ss|styl|p(ost)?css|hbs|handlebars|ejs|pug|graphql|gql)$/i;
const NO_SOURCE = /(^|\/)(node_modules|\.[^/]+)\/|(^|\/)package\.json$/;

export interface HistoryOptions {
  stateFile: string;
  /** The folders of the builds. A lockfile counts if it is in one, or above one. */
  contexts: string[];
  /** The folders that builds write to. */
  outputs: string[];
  days: number;
  /** For each package that a build has bundled, the names that lead to it. */
  routes: string[][];
}

export interface History extends ChangeCounts {
  /** Of `commits`, those at which no lockfile could be read. */
  withoutLockfile: number;
  /** The lockfiles that could not be read, from the state's folder. */
  unreadable: string[];
}

export async function learnHistory(options: HistoryOptions): Promise<History> {
  const baseFolder = realPathOf(path.dirname(options.stateFile));
  const repository = await Repository.containing(options.contexts[0] ?? baseFolder);
  const inRepository = (file: string): string =>
    toSlashes(path.relative(repository.top, realPathOf(file)));
  const sites = [baseFolder, ...options.contexts].map(inRepository);
  const written = [options.stateFile, ...options.outputs]
    .map(inRepository)
    .filter((folder) => !sites.some((site) => isIn(site, folder)));

  const isSource = (file: string): boolean =>
    SOURCE.test(file) && !NO_SOURCE.test(file) && !written.some((folder) => isIn(file, folder));
  const upgrades = await Upgrades.atLastCommit(repository, {
    folders: sites,
    contexts: options.contexts.map(inRepository),
    routes: options.routes,
  });
  const [files, packages] = [new Map<string, number>(), new Map<string, number>()];
  /** What each earlier path is called today. Nothing for one whose file is gone. */
  const presentNames = new Map<string, string | undefined>();
  const times: number[] = [];
  let withoutLockfile = 0;

  for (const commit of await repository.commits(options.days, MOST_COMMITS)) {
    const { areKnown } = upgrades;
    const upgraded = await upgrades.stepBackOver(commit);
    const renames: [string, string | undefined][] = [];
    let touchesSite = false;
    for (const { path: file, formerPath, blob, formerBlob } of commit.changes) {
      if (isLockfile(path.posix.basename(file))) continue;
      const present = presentNames.has(file) ? presentNames.get(file) : file;
      if (!blob || !formerBlob || file !== formerPath) renames.unshift([file, undefined]);
      if (file !== formerPath) renames.push([formerPath, present]);
      if (!isSource(file) || blob === formerBlob) continue;
      touchesSite = true;
      if (blob && formerBlob && present !== undefined) addTo(files, present);
    }
    for (const [former, present] of renames) presentNames.set(former, present);
    for (const name of upgraded) addTo(packages, name);
    if (!touchesSite && upgraded.size === 0) continue;
    times.push(commit.time);
    if (!areKnown) withoutLockfile++;
  }

  const fromBaseFolder = (file: string): string =>
    toSlashes(path.relative(baseFolder, path.join(repository.top, file))).replace(
      /^(?!\.\.\/)/,
      './',
    );
  return {
    commits: times.length,
    days: times.length > 0 ? Math.ceil((Math.max(...times) - Math.min(...times)) / 86_400) : 0,
    files: new Map([...files].map(([file, changes]) => [fromBaseFolder(file), changes])),
    packages,
    withoutLockfile: upgrades.wereAllUnreadable ? times.length : withoutLockfile,
    unreadable: [...upgrades.unreadable].map(fromBaseFolder),
  };
}

/** git gives the real path of its top, and a project may be reached through a link. */
function realPathOf(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync(file);
  return path.join(realPathOf(path.dirname(file)), path.basename(file));
}
