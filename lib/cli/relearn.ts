/** Builds each config for its record alone, saves that, and says what changed. */
import fs from 'node:fs';
import { diffRecords } from '../report/commands/record-diff';
import { pluginErrors } from '../shared/errors';
import { listSome, printable } from '../shared/words';
import { readState, updateState } from '../state/file';
import type { BuildRecord } from '../state/types';
import { forgetViews } from '../usage/logs';
import { print, shown, type Terminal } from './command';
import { dryRun, type CliCompiler } from './compilers';

/** `unchanged` is what to say of a record that stays as it is. Returns the exit code. */
export async function relearn(
  compilers: CliCompiler[],
  unchanged: string,
  terminal: Terminal,
): Promise<number> {
  const files = new Set(compilers.map(({ config }) => config.stateFile));
  for (const file of files) if (!fs.existsSync(file)) throw pluginErrors.stateNotFound(file);

  let exitCode = 0;
  for (const each of compilers) {
    const { stateFile, build } = each.config;
    const before = readState(stateFile).builds.get(build);
    const result = before && (await dryRun(each, terminal));
    let lines = [before ? 'the build failed, so its record was left' : 'nothing was learned yet'];
    if (before && result?.record) {
      const { record, entries } = result;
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
        : [unchanged];
    } else if (before) exitCode = 1;
    print(terminal.stdout, [`${printable(build)}: ${lines.join('\n')}`]);
  }

  const built = new Set(compilers.map(({ config }) => config.build));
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
