import { createRequire } from 'node:module';
import { PluginError, pluginErrors } from '../shared/errors';
import { printable } from '../shared/words';
import { check } from './check';
import type { Command, Terminal } from './command';
import { parseCommandLine } from './command-line';
import { commandHelp, overview } from './help';
import { learn } from './learn';
import { merge } from './merge';
import { restoreFiles } from './protect';
import { prune } from './prune';
import { rebuild } from './rebuild';
import { replan } from './replan';
import { report } from './report';
import { serverConfig } from './server-config';
import { suggestion } from './suggest';
import { ui } from './ui';
import { why } from './why';

const COMMANDS = new Map<string, Command>([
  ['check', check],
  ['learn', learn],
  ['merge', merge],
  ['prune', prune],
  ['rebuild', rebuild],
  ['replan', replan],
  ['report', report],
  ['server-config', serverConfig],
  ['ui', ui],
  ['why', why],
]);

/** Returns the exit code: 1 if the work failed, and 2 if it could not start. */
export async function run([name, ...words]: string[], terminal: Terminal): Promise<number> {
  const say = (text: string): number => (terminal.stdout.write(`${text}\n`), 0);
  try {
    if (name === 'help' && COMMANDS.has(words[0] ?? ''))
      return await run([...words, '--help'], terminal);
    if (name === '--help' || name === '-h' || name === 'help') return say(overview(COMMANDS));
    if (name === '--version' || name === '-v') return say(ownVersion());
    if (name === undefined)
      throw pluginErrors.badCommand(`Give a command: ${[...COMMANDS.keys()].join(', ')}.`);
    const command = COMMANDS.get(name);
    if (!command) {
      const hint = suggestion(name, COMMANDS.keys());
      throw pluginErrors.badCommand(`There is no command "${printable(name)}".${hint}`);
    }

    const given = parseCommandLine(name, command, words);
    if (given.has('help')) return say(commandHelp(name, command));
    return await command.run(given, terminal);
  } catch (error) {
    // webpack's own messages about a config need no stack trace either.
    const isExpected = error instanceof PluginError || (error as Error).name === 'ValidationError';
    terminal.stderr.write(
      `${isExpected ? (error as Error).message : ((error as Error).stack ?? String(error))}\n`,
    );
    return 2;
  } finally {
    await restoreFiles();
  }
}

function ownVersion(): string {
  return (createRequire(__filename)('../../package.json') as { version: string }).version;
}
