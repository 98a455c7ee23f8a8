import type { Compiler, WebpackPluginInstance } from 'webpack';
import { loadPackage } from '../basics/project-packages';
import type { FileType } from '../names/file-types';
import type { Config } from '../options/types';
import { PLUGIN_NAME } from '../webpack/name';
import { probedFile } from './culprits';
import type { StableNames } from './stable-names';

export const PEERS: Record<FileType, string> = {
  js: 'terser-webpack-plugin',
  css: 'css-minimizer-webpack-plugin',
};

type Minimizer = new (options: { include: RegExp }) => WebpackPluginInstance;

/** For `minify: true`. They run after webpack's own, and pass over what those have minified. */
export class OwnMinimizers {
  /** The files that they are to take. */
  readonly files = new Set<string>();
  private readonly installed = new Set<FileType>();

  constructor(compiler: Compiler, minify: Config['minify'], names: StableNames | undefined) {
    compiler.hooks.initialize.tap(PLUGIN_NAME, () => {
      // Their options take a pattern and no function, and the files' names are not known yet.
      const test = (file: string): boolean => this.files.has(probedFile(file));
      const include = Object.assign(new RegExp(PLUGIN_NAME), { test });
      for (const type of ['js', 'css'] as const) {
        const Peer =
          minify[type] === true ? loadPackage<Minimizer>(PEERS[type], compiler.context) : undefined;
        if (!Peer) continue;
        const minimizer = new Peer({ include });
        names?.adjust(minimizer);
        minimizer.apply(compiler);
        this.installed.add(type);
      }
    });
  }

  has(type: FileType): boolean {
    return this.installed.has(type);
  }
}
