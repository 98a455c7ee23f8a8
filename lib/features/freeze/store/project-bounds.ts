/** Which files a store may name. */
import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import { packageFolderOf } from '../../../bundler/webpack/graph/location';
import { realPath, upFrom } from '../../../shared/files/folders';

const MAX_DEPTH = 8;

/**
 * The project is the repository or workspace around webpack's context, plus installed and linked
 * packages and the folders that the config names.
 */
export class ProjectBounds {
  readonly root: string;
  private others?: string[];

  /** Files in `stores` do not count, since whoever wrote a store could have put a symlink in it. */
  constructor(
    private readonly compiler: Compiler,
    private readonly stores: string[],
  ) {
    this.root = rootOf(compiler.context);
  }

  /** `file` is absolute and normalized. */
  has(file: string): boolean {
    if (this.stores.some((folder) => isInside(file, folder))) return false;
    if (isInside(file, this.root) || packageFolderOf(file, this.compiler.context)) return true;
    this.others ??= [this.root, ...namedFolders(this.compiler), ...linkedPackages(this.compiler)]
      .flatMap((folder) => [folder, realPath(folder)])
      .filter((folder) => path.dirname(folder) !== folder);
    return this.others.some((folder) => isInside(file, folder));
  }
}

const isInside = (file: string, folder: string): boolean =>
  file === folder || file.startsWith(path.join(folder, path.sep));

/** The repository's root, or else the topmost package. A submodule counts as part of its parent. */
function rootOf(context: string): string {
  const folders = upFrom(path.resolve(context));
  const containing =
    (...names: string[]) =>
    (folder: string): boolean =>
      names.some((name) => fs.existsSync(path.join(folder, name)));
  return (
    folders.find(containing('.git/HEAD')) ??
    folders.findLast(containing('.git', 'package.json', 'node_modules')) ??
    path.resolve(context)
  );
}

function namedFolders({ options, context }: Compiler): string[] {
  const { entry, resolve, resolveLoader, module } = options;
  const entries = stringsIn(entry).map((request) => path.resolve(context, request));
  return [...entries, ...stringsIn([resolve, resolveLoader, module.rules])]
    .filter((text) => path.isAbsolute(text))
    .map((text) => path.resolve(text))
    .map((file) => (isFile(file) ? path.dirname(file) : file));
}

function stringsIn(value: unknown, depth = 0, seen = new Set<unknown>()): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || !value || depth > MAX_DEPTH || seen.has(value)) return [];
  seen.add(value);
  return Object.values(value).flatMap((each) => stringsIn(each, depth + 1, seen));
}

/** The symlinks in node_modules, as `npm link` and `file:` dependencies make them. */
function linkedPackages({ context }: Compiler): string[] {
  const linksIn = (folder: string): string[] =>
    list(folder).flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isSymbolicLink()) return file;
      return entry.name.startsWith('@') ? linksIn(file) : [];
    });
  return upFrom(context).flatMap((folder) => linksIn(path.join(folder, 'node_modules')));
}

function list(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function isFile(file: string): boolean {
  try {
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
