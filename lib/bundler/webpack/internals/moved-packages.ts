/**
 * webpack's cache trusts an installed package while its name and version are unchanged, and other
 * files by their timestamps. So if a folder is replaced by a symlink, or a symlink gets a new
 * target, cached imports lead to the old path and new imports to the new: one package looks like
 * two.
 *
 * This file records, in that cache, which of the build's folders are symlinks. When one changes,
 * all cached resolutions are invalidated. Built modules stay valid, being cached by real path.
 */
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { pluginErrors } from '../../../shared/errors';
import { PLUGIN_NAME } from '../../../shared/plugin-name';

interface KnownFolders {
  /** The etag under which resolutions are cached. */
  tag: string;
  /** The target of each folder that is a link, and '' for any other. */
  folders: Map<string, string>;
}

const FALLBACK_NOTE =
  "After packages have moved on disk, delete webpack's cache, or one may be bundled twice";

const detectorsByCompiler = new WeakMap<Compiler, MoveDetector>();

/** Call it before the compilation resolves anything. */
export function detectMovedPackages(compilation: Compilation): void {
  const { compiler } = compilation;
  if (!compiler.options.cache) return;
  const detector = detectorsByCompiler.get(compiler) ?? new MoveDetector(compiler);
  detectorsByCompiler.set(compiler, detector);
  detector.track(compilation);
}

class MoveDetector {
  private readonly item;
  /** Resolves once the cached folders have been compared with the disk. */
  private knownFolders?: Promise<KnownFolders>;
  private tag?: string;
  private isSaved = false;
  /** Whether the cache was ever asked for a module and a resolution, under the expected names. */
  private readonly seen = { module: false, resolution: false };
  /** Set after a move between two builds of this process: the modules built since the move. */
  private builtSince?: Set<string>;

  constructor(private readonly compiler: Compiler) {
    this.item = compiler.getCache(PLUGIN_NAME).getItemCache('folders', null);
    const { cache } = compiler;
    const [get, store] = [cache.get.bind(cache), cache.store.bind(cache)];
    const tagFor = <T>(name: string, given: T): T | string =>
      (isResolution(name) && this.tag) || given;

    cache.get = (name, tag, done) => {
      if (!isResolution(name) && !isModule(name)) return get(name, tag, done);
      this.seen[isModule(name) ? 'module' : 'resolution'] = true;
      const answer = (): void => {
        // Report a miss: webpack does not resolve the imports of a module cached in memory again.
        if (isModule(name) && this.builtSince?.has(name) === false) done(null);
        else get(name, tagFor(name, tag), done);
      };
      if (this.tag) answer();
      else void this.knownFolders?.then(() => process.nextTick(answer));
    };
    cache.store = (name, tag, data, done) => {
      if (isModule(name)) this.builtSince?.add(name);
      store(name, tagFor(name, tag), data, done);
    };
  }

  track(compilation: Compilation): void {
    this.tag = undefined;
    const knownFolders = (this.knownFolders = this.compare(this.knownFolders));
    // `fileDependencies` leaves out the symlinks that lead to installed packages.
    const used = new Set<string>();
    const { fileSystemInfo } = compilation;
    const createSnapshot = fileSystemInfo.createSnapshot.bind(fileSystemInfo);
    fileSystemInfo.createSnapshot = (time, files, ...rest) => {
      for (const file of files ?? []) used.add(path.dirname(file));
      createSnapshot(time, files, ...rest);
    };
    compilation.hooks.afterSeal.tapPromise(PLUGIN_NAME, async () => {
      this.warnIfNamesUnknown(compilation);
      await this.save(await knownFolders, used);
    });
  }

  /** A late probe: the names of the cache's items are known only once a file has been resolved. */
  private warnIfNamesUnknown({ modules, options, warnings }: Compilation): void {
    const { module, resolution } = this.seen;
    if (module && (resolution || !options.resolve.cache)) return;
    if ([...modules].some((each) => each.nameForCondition()))
      warnings.push(pluginErrors.unknownInternals(['the names of cache items'], FALLBACK_NOTE));
  }

  private async compare(last: Promise<KnownFolders> | undefined): Promise<KnownFolders> {
    const known = await (last ??
      this.item.getPromise<KnownFolders | undefined>().catch(() => undefined));
    const folders = new Map<string, string>();
    let hasMoved = false;
    for (const [folder, before] of known?.folders ?? []) {
      const now = targetOf(folder);
      if (now !== undefined) folders.set(folder, now);
      // A deleted page folder is no move, but a missing package may have been hoisted.
      hasMoved ||= now === undefined ? before !== '' || isInstalled(folder) : now !== before;
    }
    if (last && hasMoved) {
      this.builtSince = new Set();
      this.compiler.purgeInputFileSystem();
    }
    const kept = hasMoved ? undefined : known?.tag;
    this.isSaved = kept !== undefined && (this.isSaved || !last);
    this.tag = kept ?? randomUUID();
    return { tag: this.tag, folders };
  }

  /** Folders of earlier builds stay listed, since their resolutions stay cached. */
  private async save({ tag, folders }: KnownFolders, used: Set<string>): Promise<void> {
    const { size } = folders;
    for (const start of used) {
      for (let folder = start; !folders.has(folder); folder = path.dirname(folder)) {
        const target = targetOf(folder);
        if (target === undefined) break;
        folders.set(folder, target);
      }
    }
    if (this.isSaved && folders.size === size) return;
    this.isSaved = true;
    await this.item.storePromise<KnownFolders>({ tag, folders: new Map(folders) });
  }
}

const isResolution = (name: string): boolean => name.startsWith('ResolverCachePlugin|');
const isModule = (name: string): boolean => name.includes('Compilation/modules|');
const isInstalled = (folder: string): boolean => /[\\/]node_modules[\\/][^.]/.test(folder);

/** The target of a symlink, '' for a real folder, and undefined if the folder is missing. */
function targetOf(folder: string): string | undefined {
  try {
    return fs.lstatSync(folder).isSymbolicLink() ? fs.readlinkSync(folder) : '';
  } catch {
    return undefined;
  }
}
