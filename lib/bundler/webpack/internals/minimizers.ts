/** Intercepts the minimizer that webpack adds by default, and replaces minimizers' options. */
import { createRequire } from 'node:module';
import type { Compiler, WebpackPluginInstance } from 'webpack';
import { requiresFor } from '../../../shared/project-packages';

const originals = new WeakMap<object, unknown>();

/** The options as the user gave them, so that the plugin's changes do not make the store stale. */
export const originalOptions = (options: unknown): unknown =>
  originals.get(options as object) ?? options;

/** A changed copy, for which `originalOptions` returns the original. */
export function withChanges<T extends object>(original: T, changes: Partial<T>): T {
  const changed = { ...original, ...changes };
  originals.set(changed, originalOptions(original));
  return changed;
}

/**
 * Calls `adjust` with the plugin that webpack's default minimizer creates, before it is applied.
 */
export function beforeDefaultMinimizer(
  minimizer: WebpackPluginInstance,
  adjust: (plugin: unknown) => void,
): WebpackPluginInstance {
  const apply = (compiler: Compiler): void =>
    withApplyIntercepted(
      defaultMinimizerClass(minimizer, compiler),
      () => minimizer.apply(compiler),
      adjust,
    );
  return withChanges(minimizer, { apply });
}

const packageLoadedBy = (minimizer: WebpackPluginInstance): string | undefined =>
  /require\("((?:terser|minimizer)-webpack-plugin)"\)/.exec(String(minimizer.apply))?.[1];

export const isDefaultMinimizer = (minimizer: unknown): minimizer is WebpackPluginInstance =>
  typeof minimizer === 'object' &&
  minimizer?.constructor.name === 'Object' &&
  packageLoadedBy(minimizer as WebpackPluginInstance) !== undefined;

interface PluginClass {
  prototype: { apply: (this: unknown, compiler: Compiler) => void };
}

function defaultMinimizerClass(
  minimizer: WebpackPluginInstance,
  compiler: Compiler,
): PluginClass | undefined {
  for (const projectRequire of requiresFor(compiler.context)) {
    try {
      const load = createRequire(projectRequire.resolve('webpack'));
      return load(packageLoadedBy(minimizer) ?? '') as PluginClass;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Runs `step`, and calls `watch` just before it applies each instance of `Plugin`. */
function withApplyIntercepted(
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
