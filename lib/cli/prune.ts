import fs from 'node:fs';
import path from 'node:path';
import { DEFAULT_STATE_FILE } from '../options/resolve';
import { problems } from '../problems';
import { diffRecords } from '../report/record-diff';
import { listSome, printable } from '../report/words';
import { readState, updateState } from '../state/file';
import type { BuildRecord } from '../state/types';
import { forgetViews } from '../traffic';
import { print, shown, type Command, type Given, type Terminal } from './command';
import { findOut, hire, onlyStateOf, STATE_FLAG, stateGiven, type Hired } from './compilers';
import { CONFIG_FLAGS } from './configs';

export const prune: Command = {
  summary: 'Forget what no build uses, or the named builds',
  operand: { name: 'build', usage: '[BUILD…]' },
  flags: {
    build: { value: 'NAME', help: 'The same as naming the build' },
    ...STATE_FLAG,
    ...CONFIG_FLAGS,
  },
  remarks: [
    'With no name it builds each config, and writes only the state. Visitors then',
    'download the bundles that it made smaller once more.',
  ],

  async run(given, terminal) {
    const names = given.get('build');
    if (!names) return dropUnused(await hire('prune', given, terminal), terminal);

    const file = await findState(given, terminal);
    if (!fs.existsSync(file)) throw problems.stateNotFound(file);
    updateState(file, (state) => {
      const known = [...state.builds.keys()];
      const unknown = names.find((name) => !known.includes(name));
      if (unknown !== undefined) throw problems.unknownBuild(unknown, file, known);
      for (const name of names) state.builds.delete(name);
      forgetViews(state.traffic, ({ build }) => names.includes(build));
    });
    print(terminal.stdout, [`Forgot ${listSome(names, 8)}. Commit ${shown(file, terminal)}.`]);
    return 0;
  },
};

/** The config of a build that is gone may be gone too, so it is read only if it has to be. */
async function findState(given: Given, terminal: Terminal): Promise<string> {
  const usual = path.join(terminal.cwd(), DEFAULT_STATE_FILE);
  const isUsual = fs.existsSync(usual) && !given.has('config');
  return (
    stateGiven(given, terminal) ??
    (isUsual ? usual : onlyStateOf(await hire('describe', given, terminal)))
  );
}

async function dropUnused(hired: Hired[], terminal: Terminal): Promise<number> {
  const files = new Set(hired.map(({ config }) => config.stateFile));
  for (const file of files) if (!fs.existsSync(file)) throw problems.stateNotFound(file);

  let exitCode = 0;
  for (const each of hired) {
    const { stateFile, build } = each.config;
    const before = readState(stateFile).builds.get(build);
    const findings = before && (await findOut(each, terminal));
    let lines = [before ? 'the build failed, so its record was left' : 'nothing was learned yet'];
    if (before && findings?.record) {
      const { record, entries } = findings;
      const isSaved = updateState(stateFile, (state) => {
        state.builds.set(build, record);
        forgetViews(
          state.traffic,
          (page) => page.build === build && !page.entries.some((name) => entries.includes(name)),
        );
      });
      const changes = diffRecords(bundlesOf(before), bundlesOf(record)).map((line) => `  ${line}`);
      lines = isSaved
        ? [
            `saved ${shown(stateFile, terminal)}. Commit it, and run each of its builds again.`,
            ...changes,
          ]
        : ['nothing is unused'];
    } else if (before) exitCode = 1;
    print(terminal.stdout, [`${printable(build)}: ${lines.join('\n')}`]);
  }

  const built = new Set(hired.map(({ config }) => config.build));
  const others = [...files].flatMap((file) => [...readState(file).builds.keys()]);
  const left = others.filter((name) => !built.has(name));
  if (left.length > 0) {
    print(terminal.stdout, [
      `Left ${listSome(left, 8)}, which this config does not build. If one is gone, run: core-library prune NAME`,
    ]);
  }
  return exitCode;
}

/** The rest of a record only describes these. */
const bundlesOf = (record: BuildRecord): BuildRecord => ({
  ...record,
  packages: new Map(),
  sharing: undefined,
});
