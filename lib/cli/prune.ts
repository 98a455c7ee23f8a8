import fs from 'node:fs';
import path from 'node:path';
import { pluginErrors } from '../shared/errors';
import { DEFAULT_STATE_FILE } from '../shared/options/resolve';
import { listSome } from '../shared/words';
import { updateState } from '../state/file';
import { forgetViews } from '../usage/logs';
import { print, shown, type Command, type Given, type Terminal } from './command';
import {
  createCompilers,
  FILE_WRITES_NOTE,
  onlyStateOf,
  STATE_FLAG,
  stateGiven,
} from './compilers';
import { CONFIG_FLAGS } from './configs';
import { relearn } from './relearn';

export const prune: Command = {
  summary: 'Forget what no build uses, or the named builds',
  operand: { name: 'build', usage: '[BUILD…]' },
  flags: {
    build: { value: 'NAME', help: 'The same as naming the build' },
    ...STATE_FLAG,
    ...CONFIG_FLAGS,
  },
  remarks: [
    'With no name it builds each config, and saves only the state. Visitors then',
    'download the bundles that it made smaller once more.',
    ...FILE_WRITES_NOTE,
  ],

  async run(given, terminal) {
    const names = given.get('build');
    if (!names)
      return relearn(
        await createCompilers('prune', given, terminal),
        'nothing is unused',
        terminal,
      );

    const file = await findState(given, terminal);
    if (!fs.existsSync(file)) throw pluginErrors.stateNotFound(file);
    updateState(file, (state) => {
      const known = [...state.builds.keys()];
      const unknown = names.find((name) => !known.includes(name));
      if (unknown !== undefined) throw pluginErrors.unknownBuild(unknown, file, known);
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
    (isUsual ? usual : onlyStateOf(await createCompilers('describe', given, terminal)))
  );
}
