/** Some of what a minimizer does to a file shows only in its options. */
import type { Compilation } from 'webpack';

const DEEPEST = 5;

/** The values of the options with these names, however deep in the minimizers' settings. */
export function minimizerOptions({ options }: Compilation, names: string[]): unknown[] {
  const find = (value: unknown, depth: number): unknown[] =>
    typeof value === 'object' && value && depth < DEEPEST
      ? Object.entries(value).flatMap(([name, inner]: [string, unknown]) => {
          // Its `banner` is the text of a comment.
          if (name === 'extractComments') return [];
          return inner && names.includes(name) ? [inner] : find(inner, depth + 1);
        })
      : [];
  const { minimize, minimizer = [] } = options.optimization;
  return (minimize ? minimizer : []).flatMap((each) =>
    find((each as { options?: unknown } | undefined)?.options, 0),
  );
}
