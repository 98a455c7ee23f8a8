/**
 * A key names a module in a way that does not depend on the machine or the package manager:
 *
 *     [(layer)/][inline-loader!]…  label/path/in/package | ./path/in/site  [?query][|qualifier]
 */
import path from 'node:path';
import type { Module } from 'webpack';
import { toSlashes } from '../../../shared/slashes';
import { isSheet, qualifiersOf } from '../internals/mini-css';
import { isStub } from '../internals/stub-module';
import { folderName, isNormal, isScript, locate, packageFolderOf } from './location';
import type { InstalledPackage } from './packages';
import { withoutVirtualFolder } from './pnp';

export class Keys {
  constructor(
    private readonly context: string,
    private readonly packagesByFolder: ReadonlyMap<string, InstalledPackage>,
  ) {}

  packageOf(file: string): InstalledPackage | undefined {
    return this.packagesByFolder.get(packageFolderOf(file, this.context) ?? '');
  }

  /** The usual key, such as `lodash/debounce.js`. */
  plain(module: Module): string {
    if (isStub(module)) return module.frozen.key;
    const location = locate(module);
    const layer = module.layer ? `(${module.layer})/` : '';
    if (!location) return layer + this.withoutAbsolutePaths(module.identifier());
    const query = this.packageOf(location.path)
      ? location.query
      : location.query.replace(VUE_SCOPE, '');
    const file = this.portable(location.path) + this.withoutAbsolutePaths(query);
    if (isSheet(module)) return [file, 'css', ...qualifiersOf(module)].join('|');
    if (!isNormal(module)) return layer + file;
    const inline = module.userRequest.split(/(?<!\0)!/).slice(0, -1);
    const loaders = this.loaderNames(inline).map((name) => `${name}!`);
    const type = isScript(module) ? '' : `|${module.type}`;
    return layer + loaders.join('') + file + type;
  }

  /**
   * The key plus the module's loaders, for a file that is built in two ways, as by expose-loader.
   */
  qualified(module: Module): string {
    if (isStub(module)) return module.frozen.key;
    const loaders = isNormal(module) ? this.loaderNames(module.loaders.map((l) => l.loader)) : [];
    return [this.plain(module), ...loaders].join('|');
  }

  loaderNames(requests: string[]): string[] {
    return requests
      .map((request) => request.replace(/\?.*/s, ''))
      .filter((file) => path.isAbsolute(file) && !file.startsWith(OWN_FOLDER))
      .map((file) => {
        const folder = packageFolderOf(file, this.context);
        return folder ? folderName(folder) : path.basename(file);
      });
  }

  portable(file: string): string {
    const folder = packageFolderOf(file, this.context);
    if (folder) {
      const label = this.packagesByFolder.get(folder)?.label ?? folderName(folder);
      return label + toSlashes(file.slice(folder.length));
    }
    const relative = toSlashes(path.relative(this.context, withoutVirtualFolder(file)));
    return relative.startsWith('../') ? relative : `./${relative}`;
  }

  private withoutAbsolutePaths(identifier: string): string {
    return identifier.replace(/[^|!]+/g, (part) =>
      part.startsWith(this.context) || (path.isAbsolute(part) && part.includes('node_modules'))
        ? this.portable(part)
        : part,
    );
  }
}

/** vue-loader puts a hash of the component's source in the query of each of its parts. */
const VUE_SCOPE = /(?<=^\?vue&.*)&id=[\da-f]+/;

/** This package's loaders change no source, so they must not change a key. */
const OWN_FOLDER = path.join(__dirname, '../../../');
