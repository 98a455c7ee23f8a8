import { pluginErrors } from '../shared/errors';
import { printable } from '../shared/words';
import type { Command } from './command';
import { nginxConfig } from './nginx';

export const serverConfig: Command = {
  summary: 'Print a web server config that serves patches',
  operand: { name: 'server', choices: ['nginx'] },
  flags: {
    'hash-length': { value: 'N', help: 'The length of the hashes in names. Default: 8 or more' },
    'cross-origin': { help: 'Send patches to pages on other origins too' },
  },

  run(given, { stdout }) {
    const length = given.get('hash-length')?.at(-1);
    const hashLength = length === undefined ? undefined : toHashLength(length);
    stdout.write(nginxConfig({ hashLength, isCrossOrigin: given.has('cross-origin') }));
    return Promise.resolve(0);
  },
};

function toHashLength(text: string): number {
  const length = Number(text);
  if (Number.isInteger(length) && length >= 4 && length <= 128) return length;
  throw pluginErrors.badCommand(
    `--hash-length is "${printable(text)}". Give a number from 4 to 128, such as 6 for [contenthash:6].`,
  );
}
