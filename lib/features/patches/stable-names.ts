/**
 * A minifier takes short names from an alphabet that it sorts by how often the file has each
 * letter. So a small edit can swap two letters throughout the file, and make its patch several
 * times larger. With a fixed alphabet, names change only in the scope that was edited.
 */
import type { Compilation, Compiler, WebpackPluginInstance } from 'webpack';
import {
  beforeDefaultMinimizer,
  isDefaultMinimizer,
  withChanges,
} from '../../bundler/webpack/internals/minimizers';
import { isOfType } from '../../shared/names/file-types';
import { PLUGIN_NAME } from '../../shared/plugin-name';

type MinimizerSettings = Record<string, unknown>;

/** terser-webpack-plugin, or its successor minimizer-webpack-plugin. */
interface Minimizer {
  options?: {
    minimizer?: { implementation: unknown; options: MinimizerSettings | MinimizerSettings[] };
  };
}

interface Implementation {
  name?: string;
  export?: string;
  getMinimizerVersion?(): string | undefined;
}

const FIXED_ALPHABET = {
  // It goes to other threads as text, so it can refer to nothing outside itself.
  get(index: number): string {
    // The order is that of typical minified code, which keeps it as easy to compress.
    const letters = 'etnrisoaclufdphgmybvwkxETASCRONIDPLMFjUB_$HqzVWGKYJXQZ0123456789';
    let name = letters.charAt(index % 54);
    for (let rest = Math.floor(index / 54); rest > 0; rest = Math.floor((rest - 1) / 64)) {
      name += letters.charAt((rest - 1) % 64);
    }
    return name;
  },
};

export class StableNames {
  private hasAdjustedAny = false;

  constructor(compiler: Compiler) {
    // By now webpack has filled in its defaults, and has not yet applied the minimizers.
    compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
      const { optimization, plugins } = compiler.options;
      for (const plugin of plugins) this.adjust(plugin);
      if (!optimization.minimize) return;
      optimization.minimizer = optimization.minimizer?.map((each) => {
        if (isDefaultMinimizer(each)) return this.adjustOwn(each, compiler);
        this.adjust(each);
        return each;
      });
    });
  }

  /** True if scripts were minified, and no minimizer accepted the fixed alphabet. */
  hasFailed(compilation: Compilation): boolean {
    return (
      !this.hasAdjustedAny &&
      compilation.getAssets().some(({ name, info }) => info.minimized && isOfType(name, 'js'))
    );
  }

  /** Does nothing to a plugin of another kind. */
  adjust(plugin: unknown): void {
    const given = (plugin as Minimizer | undefined)?.options;
    if (!given?.minimizer) return;
    const { implementation, options } = given.minimizer;
    const implementations = [implementation].flat() as (Implementation | undefined)[];
    const adjusted = implementations.map((each, index) => {
      const settings = Array.isArray(options) ? options[index] : options;
      return takesAlphabet(each) ? this.withAlphabet(settings) : settings;
    });
    if (!implementations.some(takesAlphabet)) return;
    const minimizer = {
      ...given.minimizer,
      options: (Array.isArray(implementation) ? adjusted : adjusted[0]) as MinimizerSettings,
    };
    (plugin as Minimizer).options = withChanges(given, { minimizer });
  }

  private adjustOwn(own: WebpackPluginInstance, compiler: Compiler): WebpackPluginInstance {
    const { optimization } = compiler.options;
    const given = optimization.minimizeOptions;
    if (given?.javascript !== undefined) {
      const javascript =
        given.javascript && this.withAlphabet(given.javascript as MinimizerSettings);
      optimization.minimizeOptions = withChanges(given, { javascript });
      return own;
    }
    // Older webpack versions lack that option, and create their minimizer only when it is applied.
    return beforeDefaultMinimizer(own, (plugin) => this.adjust(plugin));
  }

  private withAlphabet(settings: MinimizerSettings = {}): MinimizerSettings {
    this.hasAdjustedAny = true;
    const { mangle } = settings;
    const given: MinimizerSettings = typeof mangle === 'object' ? { ...mangle } : {};
    if (mangle === false || given.nth_identifier || given.nthIdentifier) return settings;
    return { ...settings, mangle: { ...given, nth_identifier: FIXED_ALPHABET } };
  }
}

function takesAlphabet(implementation: Implementation | undefined): boolean {
  const name = implementation?.export ?? implementation?.name;
  if (name !== 'terserMinify') return name === 'jsMinify';
  return !/^5\.[0-8]\./.test(implementation?.getMinimizerVersion?.() ?? '');
}
