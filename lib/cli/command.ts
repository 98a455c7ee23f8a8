export type Terminal = Pick<NodeJS.Process, 'stdout' | 'stderr' | 'env' | 'cwd'>;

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
  /** The word that it needs besides flags. It is given under `name`. */
  operand?: { name: string; choices: string[] };
  flags: Record<string, Flag>;
  /** Returns the exit code. */
  run(given: Given, terminal: Terminal): Promise<number>;
}
