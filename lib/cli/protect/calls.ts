/** Puts a function of ours before each of Node's file functions, and tells it what a call does to its paths. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/**
 * `write` follows a link at the end of the path, and `replace` and `remove` do not. `list` reads
 * what is below the path too. `make` is for a folder that may exist already.
 */
export type FsUse = 'read' | 'list' | 'write' | 'make' | 'replace' | 'remove';

export interface Access {
  file: string;
  use: FsUse;
  /** The tree whose names the call changes below `file`. */
  tree?: string;
}

export interface Interceptor {
  /** Returns the path to use instead. */
  before(access: Access): string;
  /** Turns such a path back. */
  restorePath(file: string): string;
}

/** The use of each leading argument. That of `open` depends on its flags. */
const USES: Record<string, (FsUse | 'open' | undefined)[]> = {
  access: ['read'],
  appendFile: ['write'],
  chmod: ['write'],
  chown: ['write'],
  copyFile: ['read', 'write'],
  cp: ['list', 'write'],
  exists: ['read'],
  lchmod: ['replace'],
  lchown: ['replace'],
  // The new name could be used to change the file.
  link: ['replace', 'replace'],
  lstat: ['read'],
  lutimes: ['replace'],
  mkdir: ['make'],
  mkdtemp: ['read'],
  open: ['open'],
  opendir: ['list'],
  readdir: ['list'],
  readFile: ['read'],
  readlink: ['read'],
  realpath: ['read'],
  rename: ['remove', 'replace'],
  rm: ['remove'],
  rmdir: ['remove'],
  stat: ['read'],
  symlink: [undefined, 'replace'],
  truncate: ['write'],
  unlink: ['remove'],
  utimes: ['write'],
  writeFile: ['write'],
};

/** For the random end of a temporary folder's name. */
const PLACEHOLDER = 'XXXXXX';

type FsCall = (...args: unknown[]) => unknown;

/** Other packages keep copies of our functions, so those must outlast one interceptor. */
let current: Interceptor | undefined;
let unfinished = 0;
const MAX_WAIT_IN_MS = 5000;

/** Returns the function that ends it. */
export function intercept(interceptor: Interceptor): () => void {
  current = interceptor;
  const undos: (() => void)[] = [];
  const replace = (owner: object, key: string, name: string, callsBack = false): void => {
    const functions = owner as Record<string, FsCall | undefined>;
    const original = functions[key];
    if (!original) return;
    const wrapped = (functions[key] = wrap(original, name, callsBack));
    undos.push(() => functions[key] === wrapped && (functions[key] = original));
  };
  for (const name of Object.keys(USES)) {
    replace(fs, name, name, true);
    replace(fs, `${name}Sync`, name);
    replace(fs.promises, name, name);
  }
  replace(fs.realpath, 'native', 'realpath', true);
  replace(fs.realpathSync, 'native', 'realpath');
  syncBuiltinESMExports();
  return () => {
    current = undefined;
    undos.forEach((undo) => undo());
    syncBuiltinESMExports();
  };
}

/** Runs `work`, which must be synchronous, on the files as they are. */
export function directly<T>(work: () => T): T {
  const interceptor = current;
  current = undefined;
  try {
    return work();
  } finally {
    current = interceptor;
  }
}

/** Settles when the writes that nobody waits for have ended. A log may never end. */
export async function writesFinished(): Promise<void> {
  const end = performance.now() + MAX_WAIT_IN_MS;
  while (unfinished > 0 && performance.now() < end) await setTimeout(5);
}

function wrap(original: FsCall, name: string, callsBack: boolean): FsCall {
  function wrapped(this: unknown, ...args: unknown[]): unknown {
    const interceptor = current;
    if (!interceptor) return original.apply(this, args);
    const accesses = accessesOf(name, args);
    const isTemporary = name === 'mkdtemp';
    let isRedirected = false;
    for (const [at, access] of accesses) {
      const file = directly(() => interceptor.before(access));
      if (file === access.file) continue;
      args[at] = isTemporary ? file.slice(0, -PLACEHOLDER.length) : file;
      isRedirected = true;
    }
    const writes = isTemporary || accesses.some(([, { use }]) => use !== 'read' && use !== 'list');
    if (!writes && !isRedirected) return original.apply(this, args);

    return withResult(original.bind(this), args, callsBack, (result) => {
      if (isRedirected) return withPathsRestored(name, result, interceptor);
      if (isTemporary && result) directly(() => makeAgain(pathIn(result) ?? '', interceptor));
      return result;
    });
  }
  // Such as `realpath.native`, and what `promisify` looks for.
  return Object.defineProperties(wrapped, Object.getOwnPropertyDescriptors(original));
}

/** The name of a temporary folder is not known until it is made. */
function makeAgain(file: string, interceptor: Interceptor): void {
  fs.rmdirSync(file);
  fs.mkdirSync(interceptor.before({ file, use: 'make' }), { mode: 0o700 });
}

/** Passes a call's result through `change`, whether it is returned, promised or given to a callback. */
function withResult(
  call: FsCall,
  args: unknown[],
  callsBack: boolean,
  change: (result: unknown) => unknown,
): unknown {
  const at = callsBack ? args.findLastIndex((each) => typeof each === 'function') : -1;
  const callback = args[at] as FsCall | undefined;
  if (callback) {
    args[at] = (...answer: unknown[]) => {
      unfinished--;
      return callback(...answer.map((each, index) => (index === 1 ? change(each) : each)));
    };
  }
  const result = call(...args);
  if (!callback && !(result instanceof Promise)) return change(result);
  unfinished++;
  return result instanceof Promise ? result.finally(() => unfinished--).then(change) : result;
}

function withPathsRestored(name: string, result: unknown, interceptor: Interceptor): unknown {
  if (typeof result === 'string' && ['mkdir', 'mkdtemp', 'realpath'].includes(name))
    return interceptor.restorePath(result);
  if (name !== 'readdir' || !Array.isArray(result)) return result;
  for (const entry of result as Record<string, unknown>[]) {
    for (const key of ['parentPath', 'path']) {
      const folder = typeof entry === 'object' && Object.hasOwn(entry, key) && entry[key];
      if (typeof folder === 'string') entry[key] = interceptor.restorePath(folder);
    }
  }
  return result;
}

/** Each with the position of its argument. */
function accessesOf(name: string, args: unknown[]): [number, Access][] {
  const isDeep =
    name === 'rename' || args.some((each) => (each as { recursive?: boolean } | null)?.recursive);
  const tree = isDeep && name !== 'mkdir' ? pathIn(args[0]) : undefined;
  return (USES[name] ?? []).flatMap((kind, at): [number, Access][] => {
    const file = pathIn(name === 'mkdtemp' ? String(args[at]) + PLACEHOLDER : args[at]);
    if (!kind || file === undefined) return [];
    const use = kind === 'open' ? (opensToWrite(args[1]) ? 'write' : 'read') : kind;
    return [[at, { file, use, tree }]];
  });
}

/** Nothing for a descriptor, whose file was seen to when it was opened. */
function pathIn(given: unknown): string | undefined {
  if (given instanceof URL) return given.protocol === 'file:' ? fileURLToPath(given) : undefined;
  const text = given instanceof Uint8Array ? Buffer.from(given).toString() : given;
  return typeof text === 'string' && text !== '' ? path.resolve(text) : undefined;
}

function opensToWrite(flags: unknown): boolean {
  const { O_CREAT, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
  if (typeof flags === 'number') return (flags & (O_CREAT | O_RDWR | O_TRUNC | O_WRONLY)) !== 0;
  return typeof flags === 'string' && /[wa+]/.test(flags);
}
