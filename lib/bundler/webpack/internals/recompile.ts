/** Lets one run of webpack make several compilations. Only the last is emitted. */
import type { Compilation, Compiler } from 'webpack';

export type Compile = () => Promise<Compilation>;

/** `run` may compile as often as it needs, and returns the compilation to emit. */
export function replaceCompile(
  compiler: Compiler,
  run: (compile: Compile) => Promise<Compilation>,
): void {
  const compileOnce = compiler.compile.bind(compiler);
  compiler.compile = (done) => {
    let recordsAtStart: Compiler['records'] | undefined;
    let hasEnded = false;
    const compile: Compile = async () => {
      // A hot update must start from what open pages have, not from a discarded compilation.
      if (recordsAtStart) compiler.records = structuredClone(recordsAtStart);
      recordsAtStart ??= structuredClone(compiler.records);
      if (hasEnded) await callRunHook(compiler);
      hasEnded = false;
      return new Promise((resolve, reject) => {
        compileOnce((error, result) => {
          hasEnded = !error;
          if (result && !error) resolve(result);
          else reject(error ?? new Error('webpack gave no result'));
        });
      });
    };
    // Outside the promise, so that what the callback throws is not swallowed.
    run(compile).then(
      (compilation) => process.nextTick(done, null, compilation),
      (error: Error) => process.nextTick(done, error),
    );
  };
}

/** webpack-manifest-plugin counts runs and finished compilations, and writes only if they match. */
export const callRunHook = (compiler: Compiler): Promise<void> =>
  (compiler.watchMode ? compiler.hooks.watchRun : compiler.hooks.run).promise(compiler);
