import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { PluginError, pluginErrors } from '../shared/errors';
import { columns, printable } from '../shared/words';
import { check } from './check';
import type { Command, Flag, Given, Terminal } from './command';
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
const HELP: Record<string, Flag> = { help: { short: 'h', help: 'Show this text' } };

/** Returns the exit code: 1 if the work failed, and 2 if it could not start. */
export async function run([name, ...words]: string[], terminal: Terminal): Promise<number> {
  const say = (text: string): number => (terminal.stdout.write(`${text}\n`), 0);
  try {
    if (name === 'help' && COMMANDS.has(words[0] ?? ''))
      return await run([...words, '--help'], terminal);
    if (name === '--help' || name === '-h' || name === 'help') return say(overview());
    if (name === '--version' || name === '-v') return say(ownVersion());
    if (name === undefined)
      throw pluginErrors.badCommand(`Give a command: ${[...COMMANDS.keys()].join(', ')}.`);
    const command = COMMANDS.get(name);
    if (!command) {
      const hint = suggestion(name, COMMANDS.keys());
      throw pluginErrors.badCommand(`There is no command "${printable(name)}".${hint}`);
    }

    const given = parseFlags(words, { ...command.flags, ...HELP }, command.operand);
    if (given.has('help')) return say(helpOn(name, command));
    checkOperand(name, command, given);
    return await command.run(given, terminal);
  } catch (error) {
    // webpack's own complaints about a config are as clear as ours.
    const isPlain = error instanceof PluginError || (error as Error).name === 'ValidationError';
    terminal.stderr.write(
      `${isPlain ? (error as Error).message : ((error as Error).stack ?? String(error))}\n`,
    );
    return 2;
  } finally {
    await restoreFiles();
  }
}

function parseFlags(
  args: string[],
  flags: Record<string, Flag>,
  operand: Command['operand'],
): Given {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value, short }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const given: Given = new Map();
  let list: string[] | undefined;
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option-terminator') {
      list = undefined;
      continue;
    }
    if (token.kind === 'positional') {
      const earlier = given.get(operand?.name ?? '') ?? [];
      if (list) list.push(token.value);
      else if (operand && ('usage' in operand || earlier.length === 0))
        given.set(operand.name, [...earlier, token.value]);
      else throw pluginErrors.badCommand(`"${printable(token.value)}" belongs to no flag.`);
      continue;
    }
    const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined;
    if (!flag) {
      const hint =
        suggestion(token.name, token.name.length > 1 ? Object.keys(flags) : [], '--') ||
        ('config' in flags ? " If it is one of webpack's, set it in the config." : '');
      throw pluginErrors.badCommand(`There is no flag ${printable(token.rawName)}.${hint}`);
    }
    if (
      flag.value &&
      (token.value === undefined || (!token.inlineValue && token.value.startsWith('-')))
    ) {
      throw pluginErrors.badCommand(`${token.rawName} needs a value.`);
    }
    const values = [
      ...(given.get(token.name) ?? []),
      ...(token.value === undefined ? [] : [token.value]),
    ];
    given.set(token.name, values);
    list = flag.isList ? values : undefined;
  }
  return given;
}

function checkOperand(name: string, { operand }: Command, given: Given): void {
  if (!operand || 'usage' in operand) return;
  const [word] = given.get(operand.name) ?? [];
  if (word !== undefined && operand.choices.includes(word)) return;
  const known = `${name} takes a ${operand.name}: ${operand.choices.join(', ')}.`;
  const unknown =
    word && ` It does not know "${printable(word)}".${suggestion(word, operand.choices)}`;
  throw pluginErrors.badCommand(known + (unknown ?? ''));
}

const overview = (): string =>
  [
    'Usage: core-library COMMAND [FLAGS]',
    '',
    ...columns([...COMMANDS].map(([name, { summary }]) => [name, summary])),
    '',
    "Run it in the project's folder. Each command has --help.",
  ].join('\n');

function helpOn(name: string, { summary, operand, flags, remarks }: Command): string {
  const words = operand && ('usage' in operand ? operand.usage : operand.choices.join('|'));
  const usage = [name, words, '[FLAGS]'].filter(Boolean).join(' ');
  const rows = Object.entries({ ...flags, ...HELP }).map(
    ([flag, { short, value, help }]): [string, string] => [
      [short && `-${short},`, `--${flag}`, value].filter(Boolean).join(' '),
      help,
    ],
  );
  const parts = [[`Usage: core-library ${usage}`], [`${summary}.`], columns(rows), remarks];
  return parts.flatMap((lines) => lines?.join('\n') ?? []).join('\n\n');
}

function ownVersion(): string {
  return (createRequire(__filename)('../../package.json') as { version: string }).version;
}
