import path from 'node:path';
import { printable } from '../shared/words';

export type Terminal = Pick<NodeJS.Process, 'stdin' | 'stdout' | 'stderr' | 'env' | 'cwd'>;

export interface Flag {
  /** The word for its value in the help. A flag without one is a switch. */
  value?: string;
  short?: string;
  /** Whether it takes every word up to the next flag. */
  isList?: boolean;
  help: string;
}

/** The values of each flag that was given. A switch has none. */
export type Given = Map<string, string[]>;

export interface Command {
  summary: string;
  /** The words that it takes besides flags, given under `name`: one of `choices`, or any number. */
  operand?: { name: string; choices: string[] } | { name: string; usage: string };
  /** Further lines of its help. */
  remarks?: string[];
  flags: Record<string, Flag>;
  /** Returns the exit code. */
  run(given: Given, terminal: Terminal): Promise<number>;
}

export function print(stream: NodeJS.WritableStream, lines: string[]): void {
  stream.write(lines.map((line) => `${line}\n`).join(''));
}

export function fileGiven(flag: string, given: Given, terminal: Terminal): string | undefined {
  const file = given.get(flag)?.at(-1);
  return file === undefined ? undefined : path.resolve(terminal.cwd(), file);
}

/** A file as the user would write it. */
export const shown = (file: string, terminal: Terminal): string =>
  printable(path.relative(terminal.cwd(), file));

/** As no-color.org and force-color.org have it. */
export const hasColour = ({ env, stdout }: Terminal): boolean =>
  !env.NO_COLOR &&
  (env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : Boolean(stdout.isTTY) && env.TERM !== 'dumb');
