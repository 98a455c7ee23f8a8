import { setImmediate } from 'node:timers/promises';
import type { Compilation, Compiler } from 'webpack';
import { AFTER_MINIFYING, BEFORE_MINIFYING } from '../../../bundler/webpack/stages';
import { PLUGIN_NAME } from '../../../shared/plugin-name';

const workByCompilation = new WeakMap<Compilation, () => Promise<void>>();

/** `duringMake` needs this tap, once for each compiler. */
export function tapMake(compiler: Compiler): void {
  compiler.hooks.make.tapPromise(PLUGIN_NAME, async (each) => workByCompilation.get(each)?.());
}

/** Runs `work` while webpack builds the site's modules. */
export function duringMake(compilation: Compilation, work: () => Promise<void>): void {
  workByCompilation.set(compilation, work);
}

/** The main thread is idle while a minimizer's workers run, so work done then takes no time. */
export function whileMinifying({ hooks }: Compilation, work: () => Promise<void>): void {
  let outcome: Promise<PromiseSettledResult<void>[]> | undefined;
  hooks.processAssets.tap(BEFORE_MINIFYING, () => {
    // The wait lets the workers start first.
    outcome = Promise.allSettled([setImmediate().then(work)]);
  });
  hooks.processAssets.tapPromise(AFTER_MINIFYING, async () => {
    const [result] = (await outcome) ?? [];
    if (result?.status === 'rejected') throw result.reason;
  });
}
