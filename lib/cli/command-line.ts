/**
 * Node's `parseArgs` splits the words. This adds our messages, and flags that take a list, as
 * webpack-cli's do: `--env a b`.
 */
import { parseArgs } from 'node:util';
import { pluginErrors } from '../shared/errors';
import { printable } from '../shared/words';
import type { Command, Flag, Given } from './command';
import { HELP_FLAG } from './help';
import { suggestion } from './suggest';

/** `args` are the words after the command's name. */
export function parseCommandLine(name: string, command: Command, args: string[]): Given {
  const { operand } = command;
  const flags = new Map(Object.entries({ ...command.flags, ...HELP_FLAG }));
  const options = Object.fromEntries(
    [...flags].map(([flag, { value, short }]) => [
      flag,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const given: Given = new Map();
  const add = (key: string, value: string | undefined): void =>
    void given.set(key, (given.get(key) ?? []).concat(value ?? []));

  /** The list flag that the next plain word belongs to. */
  let openList: string | undefined;
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option') {
      const flag = flags.get(token.name);
      if (!flag) throw unknownFlag(token, flags);
      // `parseArgs` would take the next flag for the value.
      const hasValue = token.inlineValue || token.value?.startsWith('-') === false;
      if (flag.value && !hasValue) throw pluginErrors.badCommand(`${token.rawName} needs a value.`);
      add(token.name, token.value);
      openList = flag.isList ? token.name : undefined;
    } else if (token.kind === 'positional') {
      const takesMore = operand && ('usage' in operand || !given.has(operand.name));
      const key = openList ?? (takesMore && operand.name);
      if (!key) throw pluginErrors.badCommand(`"${printable(token.value)}" belongs to no flag.`);
      add(key, token.value);
    } else openList = undefined;
  }
  if (!given.has('help')) checkOperand(name, command, given);
  return given;
}

function unknownFlag(
  { name, rawName }: Record<'name' | 'rawName', string>,
  flags: Map<string, Flag>,
): Error {
  const hint =
    suggestion(name, name.length > 1 ? flags.keys() : [], '--') ||
    (flags.has('config') ? " If it is one of webpack's, set it in the config." : '');
  return pluginErrors.badCommand(`There is no flag ${printable(rawName)}.${hint}`);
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
