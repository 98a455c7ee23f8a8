/** Finds the build stats that `report`, `why` and `ui` work from. */
import fs from 'node:fs';
import path from 'node:path';
import type { BuildStats } from '../report/stats';
import { StatsFolder } from '../report/stats/folder';
import { pluginErrors } from '../shared/errors';
import { DEFAULT_STATE_FILE } from '../shared/options/resolve';
import { printable } from '../shared/words';
import { readState } from '../state/file';
import { print, type Flag, type Given, type Terminal } from './command';
import { createCompilers, dryRun, onlyStateOf, STATE_FLAG, stateGiven } from './compilers';
import { hasConfigFile } from './config-file';
import { CONFIG_FLAGS } from './configs';
import { restoreFiles } from './protect';

export const PROJECT_FLAGS: Record<string, Flag> = {
  build: { value: 'NAME', help: 'Take only this build of the state' },
  fresh: { help: 'Build now, though the last build is known' },
  ...STATE_FLAG,
  ...CONFIG_FLAGS,
};

export interface Project {
  stateFile: string;
  folder: StatsFolder;
  builds: BuildStats[];
}

/** If it has to build and that fails, it prints why and returns nothing. */
export async function findProject(given: Given, terminal: Terminal): Promise<Project | undefined> {
  const cwd = terminal.cwd();
  const wanted = given.get('build')?.at(-1);
  const isWanted = (name: string): boolean => wanted === undefined || name === wanted;
  const namesConfig = Object.keys(CONFIG_FLAGS).some((flag) => given.has(flag));
  const defaultState = stateGiven(given, terminal) ?? path.join(cwd, DEFAULT_STATE_FILE);

  // Loading a config may take seconds, or need flags.
  if (!namesConfig && !given.has('fresh')) {
    const { builds: learned } = readState(defaultState);
    const folder = new StatsFolder(defaultState, cwd);
    // A build that is no longer in the state was renamed or pruned.
    const known = folder
      .readAll()
      .filter(({ build, pages }) => learned.size === 0 || learned.has(build) || pages.length === 0);
    const builds = known.filter(({ build }) => isWanted(build));
    if (builds.length > 0) return { stateFile: defaultState, folder, builds };
    if (!hasConfigFile(cwd)) {
      const names = known.map(({ build }) => build);
      if (wanted !== undefined && names.length > 0)
        throw pluginErrors.unknownBuild(wanted, defaultState, names);
      throw given.has('state') && !fs.existsSync(defaultState)
        ? pluginErrors.stateNotFound(defaultState)
        : pluginErrors.nothingBuilt(cwd);
    }
  }

  const all = await createCompilers('report', given, terminal);
  const compilers = all.filter(({ config }) => isWanted(config.build));
  const stateFile = onlyStateOf(compilers.length > 0 ? compilers : all);
  if (given.has('state') && !fs.existsSync(stateFile)) throw pluginErrors.stateNotFound(stateFile);
  if (wanted !== undefined && compilers.length === 0) {
    throw pluginErrors.unknownBuild(
      wanted,
      stateFile,
      all.map(({ config }) => config.build),
    );
  }
  const folder = new StatsFolder(stateFile, cwd);
  const builds: BuildStats[] = [];
  for (const each of compilers) {
    const { build } = each.config;
    let stats = given.has('fresh') ? undefined : folder.read(build);
    if (!stats) {
      if (each.compiler.options.mode === 'development') throw pluginErrors.developmentConfig(build);
      const cause = given.has('fresh') ? '' : 'No build is known here yet. ';
      print(terminal.stderr, [`${cause}Building "${printable(build)}", and emitting nothing…`]);
      stats = (await dryRun(each, terminal)) && each.cliRequest.stats;
    }
    if (!stats) return undefined;
    builds.push(stats);
  }
  // The command may go on to write a report, or to serve the UI.
  await restoreFiles();
  return { stateFile, folder, builds };
}
