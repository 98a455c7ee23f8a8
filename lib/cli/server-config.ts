import { problems } from '../problems';
import { printable } from '../report/words';
import type { Command } from './command';
import { nginxConfig } from './nginx';

export const serverConfig: Command = {
  summary: 'Print a web server config that serves patches',
  operand: { name: 'server', choices: ['nginx'] },
  flags: {
    prefix: { value: 'PATH', help: 'Take only the URLs below this path, such as /static/' },
    'hash-length': { value: 'N', help: 'The length of the hashes in names. Default: 8 or more' },
  },

  run(given, { stdout }) {
    const [prefix = '/', length] = ['prefix', 'hash-length'].map((flag) => given.get(flag)?.at(-1));
    if (!/^\/[\w.~@/-]*$/.test(prefix)) {
      throw problems.badCommand(
        `--prefix is "${printable(prefix)}". Give a path such as /static/, of letters, digits and _-.~@.`,
      );
    }
    const hashLength = length === undefined ? undefined : Number(length);
    if (
      length !== undefined &&
      !(/^\d+$/.test(length) && Number(length) >= 4 && Number(length) <= 128)
    ) {
      throw problems.badCommand(
        `--hash-length is "${printable(length)}". Give a number from 4 to 128, such as 6 for [contenthash:6].`,
      );
    }
    stdout.write(nginxConfig({ prefix: prefix.replace(/\/?$/, '/'), hashLength }));
    return Promise.resolve(0);
  },
};
