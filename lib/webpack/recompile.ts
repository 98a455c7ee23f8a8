/** Lets one run of webpack take several compilations. Only the last is emitted. */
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
    const compile: Compile = async () => {
      if (recordsAtStart) {
        // A hot update must lead on from what pages have, not from a compilation that was thrown away.
        compiler.records = structuredClone(recordsAtStart);
        await announceRun(compiler);
      }
      recordsAtStart ??= structuredClone(compiler.records);
      return new Promise((resolve, reject) => {
        compileOnce((error, result) =>
          result && !error ? resolve(result) : reject(error ?? new Error('webpack gave no result')),
        );
      });
    };
    // Outside the promise, so that what the callback throws is not swallowed.
    run(compile).then(
      (compilation) => process.nextTick(done, null, compilation),
      (error: Error) => process.nextTick(done, error),
    );
  };
}

/** webpack-manifest-plugin counts runs against compilations, and writes nothing if they differ. */
export const announceRun = (compiler: Compiler): Promise<void> =>
  (compiler.watchMode ? compiler.hooks.watchRun : compiler.hooks.run).promise(compiler);
