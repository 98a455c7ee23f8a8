/** What `core-library learn` found in the project's Git history, in words. */
import { count, listSome } from '../../shared/words';
import type { History } from '../../usage/history';
import { largestFirst } from '../../usage/logs/summary';
import { table } from './table';

export function describeHistory(history: History): string[] {
  const { commits, days, files, packages } = history;
  return [
    `${count(commits, 'commit')} in ${count(days, 'day')} changed ${count(files.size, 'source file')} and ${count(packages.size, 'package')}.`,
    ...table('Commits that changed a file', largestFirst(files), 5),
    ...table('Commits that changed a package', largestFirst(packages), 5),
    ...describeLockfiles(history),
  ];
}

function describeLockfiles({ commits, withoutLockfile, unreadable }: History): string[] {
  if (withoutLockfile === 0) return [];
  const cause =
    unreadable.length > 0
      ? `The lockfile ${listSome(unreadable)} could not be read`
      : 'No lockfile of npm, Yarn, pnpm or Bun was committed';
  if (withoutLockfile < commits) {
    return [
      '',
      `${cause} at ${withoutLockfile} of those commits.`,
      '  Upgrades are judged by the others.',
    ];
  }
  const isBinary = unreadable.some((file) => file.endsWith('bun.lockb'));
  return [
    '',
    `${cause}.`,
    '  So libraries keep the default guess of how often they are upgraded.',
    isBinary
      ? '  To get one that can be read, run: bun install --save-text-lockfile'
      : '  To have upgrades counted, commit the lockfile that your install writes.',
  ];
}
