import fs from 'node:fs';
import path from 'node:path';
import { pluginErrors } from '../shared/errors';
import { count, listSome } from '../shared/words';
import { readState, writeState } from '../state/file';
import { formatState } from '../state/format';
import { mergeStates } from '../state/merge';
import { emptyState, type State } from '../state/types';
import { print, shown, type Command } from './command';

export const merge: Command = {
  summary: 'Join the states of parallel jobs, or of two branches',
  operand: { name: 'file', usage: 'FILE… --out FILE' },
  flags: {
    out: { value: 'FILE', short: 'o', help: 'The file to write. It may be one of the others' },
    base: { value: 'FILE', help: 'The state that they all began as' },
  },
  remarks: [
    'To have git merge the state, add this line to .gitattributes:',
    '  core-library.json merge=core-library',
    'and run this in each clone:',
    '  git config merge.core-library.driver \\',
    "    'npx core-library merge %A %B --base %O --out %A'",
  ],

  run(given, terminal) {
    const filesOf = (flag: string): string[] =>
      (given.get(flag) ?? []).map((file) => path.resolve(terminal.cwd(), file));
    const [files, out, base] = [filesOf('file'), filesOf('out').at(-1), filesOf('base').at(-1)];
    if (files.length === 0) throw pluginErrors.badCommand('merge needs the state files to join.');
    if (out === undefined) throw pluginErrors.badCommand('merge needs --out, the file to write.');

    let merged = emptyState();
    const nextText = (): string => {
      merged = mergeStates(files.map(readGiven), base === undefined ? base : readBase(base));
      return formatState(merged);
    };
    // Before anything is made for it, such as its folder.
    nextText();
    writeState(out, nextText);
    const names = [...merged.builds.keys()];
    const builds =
      count(names.length, 'build') + (names.length > 0 ? `: ${listSome(names, 8)}` : '');
    // git hands a driver temporary files.
    const place = path.basename(out).startsWith('.merge_file')
      ? ''
      : ` into ${shown(out, terminal)}`;
    print(terminal.stdout, [`Merged ${count(files.length, 'state')}${place}, with ${builds}`]);
    return Promise.resolve(0);
  },
};

function readGiven(file: string): State {
  if (!fs.existsSync(file)) throw pluginErrors.stateNotFound(file);
  return readState(file);
}

/** git gives an empty file where both branches added the state. */
const readBase = (file: string): State =>
  fs.statSync(file, { throwIfNoEntry: false })?.size === 0 ? emptyState() : readGiven(file);
