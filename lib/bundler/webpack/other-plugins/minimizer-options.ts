/** Some of what a minimizer does to a file shows only in its options. */
import type { Compilation } from 'webpack';

const MAX_DEPTH = 5;
const RENAMES = /\bmangle\s*:\s*\{[^}]*\bprop(s|erties)\s*:(?!\s*false)|\bmangleProps\s*:/;

interface MinimizerOptions {
  mangle?: { properties?: unknown; props?: unknown };
  mangleProps?: unknown;
  renameProperties?: unknown;
  nameCache?: object;
  mangleCache?: object;
  minimizer?: { options?: MinimizerOptions | MinimizerOptions[]; implementation?: unknown };
}

const optionsOf = (plugins: unknown[]): (MinimizerOptions | undefined)[] =>
  plugins.map((plugin) => (plugin as { options?: MinimizerOptions } | undefined)?.options);

const minimizersIn = ({ options: { optimization } }: Compilation): unknown[] =>
  (optimization.minimize && optimization.minimizer) || [];

/** The values of the options with these names, however deep in the minimizers' settings. */
export function minimizerOptions(compilation: Compilation, names: string[]): unknown[] {
  const find = (value: unknown, depth: number): unknown[] =>
    typeof value === 'object' && value && depth < MAX_DEPTH
      ? Object.entries(value).flatMap(([name, inner]: [string, unknown]) => {
          // Its `banner` is the text of a comment.
          if (name === 'extractComments') return [];
          return inner && names.includes(name) ? [inner] : find(inner, depth + 1);
        })
      : [];
  return optionsOf(minimizersIn(compilation)).flatMap((each) => find(each, 0));
}

/**
 * Whether a minimizer mangles property names without a shared cache, so that two files would give
 * one property different names. terser, swc, esbuild and obfuscators can do that.
 */
export function renamesPropertiesByFile(compilation: Compilation): boolean {
  const settings = optionsOf([...minimizersIn(compilation), ...compilation.options.plugins]);
  // A custom `minify` function has its settings in its source code.
  const functions = settings.map((options) => String(options?.minimizer?.implementation));
  if (functions.some((source) => RENAMES.test(source) && !/(name|mangle)Cache/.test(source)))
    return true;
  return settings
    .flatMap((options) => options?.minimizer?.options ?? options ?? [])
    .some(
      ({ mangle, mangleProps, renameProperties, nameCache, mangleCache }) =>
        (mangle?.properties ?? mangle?.props ?? mangleProps ?? renameProperties) &&
        !(nameCache ?? mangleCache),
    );
}
