/** Finds the facts that `report`, `why` and `ui` work from. */
import fs from 'node:fs';
import path from 'node:path';
import { DEFAULT_STATE_FILE } from '../shared/options/resolve';
import { problems } from '../shared/errors';
import type { Facts } from '../report/stats';
import { FactsFolder } from '../report/stats/folder';
import { printable } from '../shared/words';
import { readState } from '../state/file';
import { print, type Flag, type Given, type Terminal } from './command';
import { findOut, hire, onlyStateOf, STATE_FLAG, stateGiven } from './compilers';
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
  folder: FactsFolder;
  builds: Facts[];
}

/** If it has to build and that fails, it prints why and returns nothing. */
export async function findProject(given: Given, terminal: Terminal): Promise<Project | undefined> {
  const cwd = terminal.cwd();
  const wanted = given.get('build')?.at(-1);
  const isWanted = (name: string): boolean => wanted === undefined || name === wanted;
  const namesConfig = Object.keys(CONFIG_FLAGS).some((flag) => given.has(flag));
  const usual = stateGiven(given, terminal) ?? path.join(cwd, DEFAULT_STATE_FILE);

  // Loading a config may take seconds, or need flags.
  if (!namesConfig && !given.has('fresh')) {
    const { builds: learned } = readState(usual);
    const folder = new FactsFolder(usual, cwd);
    // A build that is no longer in the state was renamed or pruned.
    const known = folder
      .readAll()
      .filter(({ build, pages }) => learned.size === 0 || learned.has(build) || pages.length === 0);
    const builds = known.filter(({ build }) => isWanted(build));
    if (builds.length > 0) return { stateFile: usual, folder, builds };
    if (!hasConfigFile(cwd)) {
      const names = known.map(({ build }) => build);
      if (wanted !== undefined && names.length > 0)
        throw problems.unknownBuild(wanted, usual, names);
      throw given.has('state') && !fs.existsSync(usual)
        ? problems.stateNotFound(usual)
        : problems.nothingBuilt(cwd);
    }
  }

  const all = await hire('report', given, terminal);
  const hired = all.filter(({ config }) => isWanted(config.build));
  const stateFile = onlyStateOf(hired.length > 0 ? hired : all);
  if (given.has('state') && !fs.existsSync(stateFile)) throw problems.stateNotFound(stateFile);
  if (wanted !== undefined && hired.length === 0) {
    throw problems.unknownBuild(
      wanted,
      stateFile,
      all.map(({ config }) => config.build),
    );
  }
  const folder = new FactsFolder(stateFile, cwd);
  const builds: Facts[] = [];
  for (const each of hired) {
    const { build } = each.config;
    let facts = given.has('fresh') ? undefined : folder.read(build);
    if (!facts) {
      if (each.compiler.options.mode === 'development') throw problems.developmentConfig(build);
      const cause = given.has('fresh') ? '' : 'No build is known here yet. ';
      print(terminal.stderr, [`${cause}Building "${printable(build)}", and emitting nothing…`]);
      facts = (await findOut(each, terminal)) && each.errand.facts;
    }
    if (!facts) return undefined;
    builds.push(facts);
  }
  // The command may go on to write a report, or to serve the UI.
  await restoreFiles();
  return { stateFile, folder, builds };
}
