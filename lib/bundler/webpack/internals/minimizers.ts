/** Intercepts the minimizer that webpack adds by default, and replaces minimizers' options. */
import { createRequire } from 'node:module';
import type { Compiler, WebpackPluginInstance } from 'webpack';
import { requiresFor } from '../../../shared/project-packages';

const originals = new WeakMap<object, unknown>();

/** The options as the user gave them, so that the plugin's changes do not make the store stale. */
export const asGiven = (options: unknown): unknown => originals.get(options as object) ?? options;

/** A changed copy, for which `originalOptions` returns the original. */
export function withChanges<T extends object>(given: T, changes: Partial<T>): T {
  const changed = { ...given, ...changes };
  originals.set(changed, asGiven(given));
  return changed;
}

/**
 * Calls `adjust` with the plugin that webpack's default minimizer creates, before it is applied.
 */
export function beforeOwnMinimizer(
  own: WebpackPluginInstance,
  adjust: (plugin: unknown) => void,
): WebpackPluginInstance {
  const apply = (compiler: Compiler): void =>
    whileWatching(ownMinimizerClass(own, compiler), () => own.apply(compiler), adjust);
  return withChanges(own, { apply });
}

const packageLoadedBy = (minimizer: WebpackPluginInstance): string | undefined =>
  /require\("((?:terser|minimizer)-webpack-plugin)"\)/.exec(String(minimizer.apply))?.[1];

export const isWebpacksOwn = (minimizer: unknown): minimizer is WebpackPluginInstance =>
  typeof minimizer === 'object' &&
  minimizer?.constructor.name === 'Object' &&
  packageLoadedBy(minimizer as WebpackPluginInstance) !== undefined;

interface PluginClass {
  prototype: { apply: (this: unknown, compiler: Compiler) => void };
}

function ownMinimizerClass(
  own: WebpackPluginInstance,
  compiler: Compiler,
): PluginClass | undefined {
  for (const near of requiresFor(compiler.context)) {
    try {
      const load = createRequire(near.resolve('webpack'));
      return load(packageLoadedBy(own) ?? '') as PluginClass;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Runs `step`, and calls `watch` just before it applies each instance of `Plugin`. */
function whileWatching(
  Plugin: PluginClass | undefined,
  step: () => void,
  watch: (plugin: unknown) => void,
): void {
  if (!Plugin) return step();
  const { apply } = Plugin.prototype;
  Plugin.prototype.apply = function (compiler) {
    watch(this);
    apply.call(this, compiler);
  };
  try {
    step();
  } finally {
    Plugin.prototype.apply = apply;
  }
}
