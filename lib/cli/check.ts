import { findOverruns, findUnmatchedLimits } from '../report/commands/budget';
import type { CheckResult } from '../report/commands/check-result';
import { diffRecords } from '../report/commands/record-diff';
import type { Config } from '../shared/options/types';
import { count, formatSize, printable } from '../shared/words';
import { readState } from '../state/file';
import { print, shown, type Command, type Terminal } from './command';
import { createCompilers, dryRun, FILE_WRITES_NOTE, STATE_FLAG } from './compilers';
import { CONFIG_FLAGS } from './configs';

export const check: Command = {
  summary: 'Fail if a build would change the state, or pass a budget',
  flags: {
    'budget-only': { help: 'Build from the saved state, and check only budgets' },
    ...STATE_FLAG,
    ...CONFIG_FLAGS,
  },
  remarks: [
    'It builds as learn mode would, and saves nothing. The exit code is 1 if the',
    'state is out of date, a budget is passed, or the build fails.',
    ...FILE_WRITES_NOTE,
  ],

  async run(given, terminal) {
    const budgetOnly = given.has('budget-only');
    const compilers = await createCompilers(budgetOnly ? 'weigh' : 'check', given, terminal);
    const all: CheckResult[] = [];
    let allPass = true;
    for (const each of compilers) {
      const result = await dryRun(each, terminal);
      if (result) all.push(result);
      const outcomes = result
        ? [
            ...(budgetOnly ? [] : [checkState(each.config, result, terminal)]),
            checkBudget(each.config, result),
          ]
        : [{ passes: false, lines: ['the build failed'] }];
      for (const { passes, lines } of outcomes) {
        const [headline, ...details] = lines;
        const indented = details.map((line) => `  ${line}`);
        print(terminal.stdout, [`${printable(each.config.build)}: ${headline}`, ...indented]);
        allPass &&= passes;
      }
    }
    const budgets = compilers.map(({ config }) => config.budget);
    if (all.length === compilers.length) print(terminal.stderr, findUnmatchedLimits(budgets, all));
    return allPass ? 0 : 1;
  },
};

interface CheckOutcome {
  passes: boolean;
  /** A headline, and its details. */
  lines: string[];
}

function checkState(
  { stateFile, build }: Config,
  { record }: CheckResult,
  terminal: Terminal,
): CheckOutcome {
  const file = shown(stateFile, terminal);
  const lines = record ? diffRecords(readState(stateFile).builds.get(build), record) : [];
  if (lines.length === 0) return { passes: true, lines: [`${file} is up to date`] };
  const hint = `Build in learn mode, and commit ${file}.`;
  return {
    passes: false,
    lines: [`${file} is out of date. A build would change it:`, ...lines, hint],
  };
}

function checkBudget({ budget }: Config, result: CheckResult): CheckOutcome {
  const overruns = findOverruns(budget, result);
  if (overruns.length > 0)
    return { passes: false, lines: ['over budget (sizes are gzipped)', ...overruns] };
  const [heaviest] = result.pages.toSorted((a, b) => b.bytes - a.bytes);
  const status = Object.keys(budget).length > 0 ? 'within budget' : 'no budget is set';
  const figures =
    heaviest &&
    `the heaviest page is ${printable(heaviest.name)}, ${formatSize(heaviest.bytes)} gzip in ${count(heaviest.requests, 'request')}`;
  return { passes: true, lines: [[status, figures].filter(Boolean).join('; ')] };
}
