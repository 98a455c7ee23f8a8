import type { Compiler, WebpackPluginInstance } from 'webpack';
import { BEFORE_SOURCE_MAPS } from '../../bundler/webpack/stages';
import { pluginErrors } from '../../shared/errors';
import { isOfType, type FileType } from '../../shared/names/file-types';
import type { Config } from '../../shared/options/types';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { loadPackage, requiresFor } from '../../shared/project-packages';
import { originalFileOf } from './failed-modules';

export const PEERS: Record<FileType, string> = {
  js: 'terser-webpack-plugin',
  css: 'css-minimizer-webpack-plugin',
};

/** Not a peer range, since npm would enforce that even in projects that never load the package. */
const MIN_VERSIONS: Record<FileType, string> = { js: '4.2.3', css: '1.3.0' };

type MinimizerClass = new (options: { include: RegExp }) => WebpackPluginInstance;

/**
 * The minimizers for `minify: true`. They run after webpack's own, and skip files that are
 * minified.
 */
export class OwnMinimizers {
  /** The files to minify. */
  readonly files = new Set<string>();
  private readonly installed = new Set<FileType>();

  constructor(
    compiler: Compiler,
    minify: Config['minify'],
    onAdded: (minimizer: WebpackPluginInstance) => void,
  ) {
    compiler.hooks.initialize.tap(PLUGIN_NAME, () => {
      // `include` takes a pattern and no function, and the files' names are not known yet.
      const test = (file: string): boolean => this.files.has(originalFileOf(file));
      const include = Object.assign(new RegExp(PLUGIN_NAME), { test });
      for (const type of ['js', 'css'] as const) {
        if (minify[type] !== true) continue;
        const version = versionOf(PEERS[type], compiler.context);
        if (version && version.localeCompare(MIN_VERSIONS[type], 'en', { numeric: true }) < 0) {
          this.refuseWhenNeeded(compiler, type, version);
          this.installed.add(type);
          continue;
        }
        const Peer = loadPackage<MinimizerClass>(PEERS[type], compiler.context);
        if (!Peer) continue;
        const minimizer = new Peer({ include });
        onAdded(minimizer);
        minimizer.apply(compiler);
        this.installed.add(type);
      }
    });
  }

  has(type: FileType): boolean {
    return this.installed.has(type);
  }

  /** The project's own minimizers may leave nothing to do, and then the version does not matter. */
  private refuseWhenNeeded(compiler: Compiler, type: FileType, version: string): void {
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.processAssets.tap(BEFORE_SOURCE_MAPS, () => {
        const left = compilation
          .getAssets()
          .find(
            ({ name, info }) => this.files.has(name) && isOfType(name, type) && !info.minimized,
          );
        if (left)
          compilation.errors.push(
            pluginErrors.minifierTooOld(PEERS[type], [MIN_VERSIONS[type], version], left.name),
          );
      });
    });
  }
}

/**
 * The version that `loadPackage` would load. Undefined if the package's `exports` hide
 * package.json, which only new versions do.
 */
function versionOf(name: string, folder: string): string | undefined {
  for (const load of requiresFor(folder)) {
    try {
      return (load(`${name}/package.json`) as { version?: string }).version;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') return undefined;
    }
  }
  return undefined;
}
