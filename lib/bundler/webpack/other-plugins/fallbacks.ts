/**
 * This folder keeps bundles working beside other plugins. Some plugins assume that one file is a
 * whole page, and no list could name them all, so their edits are watched. If an edit to a bundle
 * may change a page, the compilation is discarded, and the next one does not share that kind of
 * code.
 */
import type { Compilation, Compiler } from 'webpack';
import type { SelfContainedReason } from '../../../plan/graph';
import type { Risk } from '../../../shared/options/types';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { callRunHook, replaceCompile } from '../internals/recompile';

type EditedCode = Extract<Risk, `edited-${string}`>;

const ENDED_EARLY = new Error('The compilation is made again.');

/** What earlier compilations of a compiler have shown to be unsafe to share. */
export class Fallbacks {
  private readonly reasons = new Map<EditedCode, string>();
  private readonly reasonsByEntry = new Map<string, SelfContainedReason>();
  private readonly discarded = new WeakSet<Compilation>();

  constructor(compiler: Compiler) {
    replaceCompile(compiler, async (compile) => {
      for (;;) {
        const compilation = await compile().catch((error: unknown) => {
          // Compare messages, since webpack wraps the error in one of its own.
          if ((error as Error).message !== ENDED_EARLY.message) throw error;
        });
        if (compilation && !this.discarded.has(compilation)) return compilation;
      }
    });

    // An edit in the `emit` hook is seen only when the files are about to be written.
    let isRepeating = false;
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.needAdditionalPass.tap(PLUGIN_NAME, () => {
        isRepeating = this.discarded.has(compilation);
        return isRepeating || undefined;
      });
    });
    compiler.hooks.additionalPass.tapPromise(PLUGIN_NAME, async () => {
      if (isRepeating) await callRunHook(compiler);
    });
  }

  /** The line for the log, if this kind of code must not be shared. */
  reasonFor(code: EditedCode): string | undefined {
    return this.reasons.get(code);
  }

  selfContainedReasonOf(entry: string): SelfContainedReason | undefined {
    return this.reasons.has('edited-scripts') ? 'edited' : this.reasonsByEntry.get(entry);
  }

  /** Stops sharing this kind of code, and has webpack compile again once this compilation ends. */
  stopSharing(compilation: Compilation, code: EditedCode, reason: string): void {
    if (this.reasons.has(code)) return;
    this.reasons.set(code, reason);
    this.discarded.add(compilation);
  }

  /** Ends this compilation before it generates code, and has webpack compile again. */
  keepSelfContained(
    compilation: Compilation,
    entries: string[],
    reason: SelfContainedReason,
  ): void {
    for (const entry of entries) this.reasonsByEntry.set(entry, reason);
    compilation.hooks.optimizeTree.tapPromise(PLUGIN_NAME, () => Promise.reject(ENDED_EARLY));
  }
}
