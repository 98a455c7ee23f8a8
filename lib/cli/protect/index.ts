/**
 * Lets a config, its plugins and its loaders use Node's `fs` as in a real build, and leaves no change.
 *
 * An output folder may be in use by a server, so calls that would change it get copies. Any other
 * change is made, and undone at the end: a generated source must be on disk, where the processes
 * and threads of loaders can read it.
 */
import fs from 'node:fs';
import path from 'node:path';
import { pluginErrors } from '../../shared/errors';
import { ifPossible } from '../../shared/files/temporary';
import type { Terminal } from '../command';
import { directly, intercept, writesFinished, type Access, type Interceptor } from './calls';
import { OutputCopies } from './copies';
import { entryAt, isWithin, namesBelow, realPath, Scratch, withMissingFolders } from './files';
import { Originals } from './originals';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Standard output may be a file, behind a link in there. */
const DEVICE = /^\/(dev\/(?!shm\/)|proc\/)|^\\\\\.\\/;

let active: Protection | undefined;

/** Call it before any code of the user's is loaded, since packages keep the functions that they find. */
export function protectFiles(terminal: Terminal): Protection {
  return (active ??= new Protection(terminal));
}

/** Undoes the changes, if files are protected. Later ones are real. */
export async function restoreFiles(): Promise<void> {
  if (!active) return;
  await writesFinished();
  active?.end();
}

class Protection implements Interceptor {
  private readonly project: string;
  private readonly scratch: Scratch;
  private readonly copies: OutputCopies;
  private readonly originals: Originals;
  private readonly outputs: string[] = [];
  private readonly allowed: string[] = [];
  private readonly stopIntercepting: () => void;

  constructor(private readonly terminal: Terminal) {
    this.project = realPath(terminal.cwd());
    this.scratch = new Scratch(this.project);
    this.copies = new OutputCopies(this.scratch);
    this.originals = new Originals(this.scratch, (folder) =>
      this.allowed.some((file) => isWithin(file, folder) && entryAt(file)),
    );
    this.stopIntercepting = intercept(this);
    process.on('exit', this.end);
    for (const signal of SIGNALS) process.on(signal, this.endBySignal);
  }

  /** One that does not exist has nothing to lose, and one that holds the sources must stay real. */
  addOutput(folder: string, context: string): void {
    directly(() => {
      const real = realPath(folder);
      const holdsSources = [this.project, realPath(context)].some((each) => isWithin(each, real));
      if (entryAt(real) && !holdsSources) this.outputs.push(real);
    });
  }

  /** For a file or a folder that the command itself is to write. */
  allow(file: string): void {
    directly(() => this.allowed.push(realPath(file)));
  }

  before({ file: given, use, tree }: Access): string {
    const { copies } = this;
    const reads = use === 'read' || use === 'list';
    if ((reads && copies.isEmpty) || DEVICE.test(given)) return given;
    const follows = use === 'write' || use === 'make' || use === 'list';
    const file = this.resolve(given, follows);
    if (this.isFree(file)) return given;
    if (reads) {
      const isChanged = use === 'list' && this.isInOutput(file) && copies.hasBelow(file);
      return isChanged || copies.has(file) ? copies.take(file) : given;
    }
    if (use === 'make' && !copies.has(file) && entryAt(file)) return given;

    const isAboveOutput =
      !isWithin(this.project, file) && this.outputs.some((each) => isWithin(each, file));
    const isCopied =
      copies.has(file) || this.isInOutput(file) || (use === 'remove' && isAboveOutput);
    const target = isCopied ? copies.take(file) : file;
    // A link among the copies may lead out of them.
    const real = realPath(target, follows);
    const below = tree ? namesBelow(this.before({ file: tree, use: 'list' })) : [];
    for (const each of [...withMissingFolders(real), ...below.map((name) => path.join(real, name))])
      if (!this.isFree(each)) this.originals.keep(each);
    return isCopied ? target : given;
  }

  restorePath(file: string): string {
    return this.copies.originalOf(file);
  }

  readonly end = (): void => {
    active = undefined;
    this.stopIntercepting();
    process.off('exit', this.end);
    for (const signal of SIGNALS) process.off(signal, this.endBySignal);
    const failures = this.originals.restore();
    const { folder } = this.scratch;
    if (failures.length > 0)
      this.terminal.stderr.write(`${pluginErrors.notRestored(failures, folder).message}\n`);
    else if (folder) ifPossible(() => fs.rmSync(folder, { recursive: true, force: true }));
  };

  private readonly endBySignal = (signal: NodeJS.Signals): void => {
    this.end();
    process.kill(process.pid, signal);
  };

  /** What is below a copy is as the copy has it, whatever links the real folder has. */
  private resolve(file: string, followsLast: boolean): string {
    const entry = this.copies.has(file) ? file : realPath(file, false);
    return followsLast && !this.copies.has(entry) ? realPath(entry) : entry;
  }

  private isInOutput(file: string): boolean {
    return this.outputs.some((folder) => isWithin(file, folder));
  }

  /** A file's temporary files begin with its name. */
  private isFree(file: string): boolean {
    const { folder } = this.scratch;
    const isOwn = (each: string): boolean =>
      isWithin(file, each) || (file.startsWith(`${each}.`) && file.endsWith('.tmp'));
    return (folder !== undefined && isWithin(file, folder)) || this.allowed.some(isOwn);
  }
}
