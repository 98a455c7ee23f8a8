import { columns } from '../shared/words';
import type { Command, Flag } from './command';

export const HELP_FLAG: Record<string, Flag> = { help: { short: 'h', help: 'Show this text' } };

export const overview = (commands: ReadonlyMap<string, Command>): string =>
  [
    'Usage: core-library COMMAND [FLAGS]',
    '',
    ...columns([...commands].map(([name, { summary }]) => [name, summary])),
    '',
    "Run it in the project's folder. Each command has --help.",
  ].join('\n');

export function commandHelp(name: string, { summary, operand, flags, remarks }: Command): string {
  const words = operand && ('usage' in operand ? operand.usage : operand.choices.join('|'));
  const usage = [name, words, '[FLAGS]'].filter(Boolean).join(' ');
  const rows = Object.entries({ ...flags, ...HELP_FLAG }).map(
    ([flag, { short, value, help }]): [string, string] => [
      [short && `-${short},`, `--${flag}`, value].filter(Boolean).join(' '),
      help,
    ],
  );
  const parts = [[`Usage: core-library ${usage}`], [`${summary}.`], columns(rows), remarks];
  return parts.flatMap((lines) => lines?.join('\n') ?? []).join('\n\n');
}
