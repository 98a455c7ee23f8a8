import path from 'node:path';
import type { Module } from 'webpack';
import { Keys } from '../../../bundler/webpack/graph/keys';
import { locate, packageFolderOf } from '../../../bundler/webpack/graph/location';
import type { InstalledPackage } from '../../../bundler/webpack/graph/packages';
import { realPath } from '../../../shared/files/folders';
import { labelIn } from '../../../shared/names/key-grammar';
import { toSlashes } from '../../../shared/slashes';

/**
 * Translates between absolute paths and a store's portable paths, such as `lodash/get.js` or
 * `./src/a.js`.
 */
export class PortablePaths {
  readonly keys: Keys;
  private readonly foldersByLabel = new Map<string, string>();

  constructor(
    readonly context: string,
    private readonly packagesByFolder: Map<string, InstalledPackage>,
  ) {
    this.keys = new Keys(context, packagesByFolder);
    for (const [folder, { label }] of packagesByFolder) {
      if (!this.foldersByLabel.has(label)) this.foldersByLabel.set(label, folder);
    }
  }

  /** Undefined if the package is not installed. */
  absolute(portable: string): string | undefined {
    if (portable.startsWith('.')) return path.resolve(this.context, portable);
    const label = labelIn(portable);
    const folder = this.foldersByLabel.get(label);
    return folder && path.join(folder, portable.slice(label.length));
  }

  /** False for another copy of a package, whose files would have the same keys. */
  knows(module: Module): boolean {
    const folder = packageFolderOf(locate(module)?.path ?? '', this.context);
    if (folder === undefined || this.packagesByFolder.has(folder)) return true;
    // The folder of a computed request may be reached through a link.
    const real = 'resolveDependencies' in module && this.packagesByFolder.get(realPath(folder));
    if (real) this.packagesByFolder.set(folder, real);
    return Boolean(real);
  }

  /** A module's key, or its relative path if it is from another copy of a package. */
  nameOf(module: Module): string {
    if (this.knows(module)) return this.keys.plain(module);
    return toSlashes(path.relative(this.context, locate(module)?.path ?? ''));
  }
}
