/**
 * No list of plugins could tell which of them take a file for a whole page, so this goes by what
 * they do. If one does something to a shared file that may change a page, the compilation is thrown
 * away, and the next leaves that kind of code where it was.
 */
import type { Chunk, Compilation, Compiler } from 'webpack';
import type { Risk } from '../../../shared/options/types';
import type { SelfContainedReason } from '../../../plan/graph';
import { pluginErrors } from '../../../shared/errors';
import { editNotes } from '../../../report/log/other-plugins';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { announceRun, replaceCompile } from '../internals/recompile';
import { watchRendering } from './rendering';
import { watchScripts, type ScriptEdits } from './scripts';
import { watchStylesheets } from '../../../features/styles/other-plugins';

type Edited = Extract<Risk, `edited-${string}`>;

const ENDED_EARLY = new Error('The compilation is made again.');

export interface Watched {
  scripts: Chunk[];
  /** The stylesheets that the plugin has made or cut. */
  stylesheets: ReadonlySet<Chunk>;
  /** False if the options ask for each of those. */
  mayLeaveStylesheets: boolean;
}

/** What other plugins were found to do. It lasts as long as the compiler. */
export class Edits {
  /** The log's line for each kind of code that is left where it was. */
  readonly found = new Map<Edited, string>();
  private readonly isolationsByEntry = new Map<string, SelfContainedReason>();
  private readonly spoiled = new WeakSet<Compilation>();

  constructor(
    compiler: Compiler,
    private readonly accepted: readonly Risk[],
  ) {
    replaceCompile(compiler, async (compile) => {
      for (;;) {
        const compilation = await compile().catch((error: unknown) => {
          // webpack wraps it in an error of its own.
          if ((error as Error).message !== ENDED_EARLY.message) throw error;
        });
        if (compilation && !this.spoiled.has(compilation)) return compilation;
      }
    });
    // An edit in the `emit` hook is seen only when the files are about to be written.
    let isRepeating = false;
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.needAdditionalPass.tap(PLUGIN_NAME, () => {
        isRepeating = this.spoiled.has(compilation);
        return isRepeating || undefined;
      });
    });
    compiler.hooks.additionalPass.tapPromise(PLUGIN_NAME, async () => {
      if (isRepeating) await announceRun(compiler);
    });
  }

  /** Why an entry must stay as it was, if other plugins give a reason. */
  isolationOf(entry: string): SelfContainedReason | undefined {
    return this.found.has('edited-scripts') ? 'edited' : this.isolationsByEntry.get(entry);
  }

  /** For what only the split shows, when the bundles are planned already. It ends the compilation. */
  isolate(compilation: Compilation, entries: string[], isolation: SelfContainedReason): void {
    for (const entry of entries) this.isolationsByEntry.set(entry, isolation);
    compilation.hooks.optimizeTree.tapPromise(PLUGIN_NAME, () => Promise.reject(ENDED_EARLY));
  }

  watch(compilation: Compilation, { scripts, stylesheets, mayLeaveStylesheets }: Watched): void {
    const leave = (risk: Edited, line: string): void => {
      if (this.found.has(risk)) return;
      this.found.set(risk, line);
      this.spoiled.add(compilation);
    };
    const said = new Set<string | undefined>();
    const isNew = (plugin: string | undefined): boolean => !said.has(plugin) && !!said.add(plugin);

    if (scripts.length > 0 && !this.accepted.includes('edited-scripts')) {
      const edits: ScriptEdits = {
        onWrapped: (plugin) => leave('edited-scripts', editNotes.scriptsWrapped(plugin)),
        onMissed: (plugin, file) => leave('edited-scripts', editNotes.scriptsMissed(plugin, file)),
        onInlined: (page) => leave('edited-scripts', editNotes.scriptsInlined(page)),
        onUndone(plugin) {
          if (isNew(plugin)) compilation.getLogger(PLUGIN_NAME).info(editNotes.codeUndone(plugin));
        },
      };
      watchRendering(compilation, scripts, edits);
      watchScripts(compilation, scripts, edits);
    }
    if (stylesheets.size > 0 && !this.accepted.includes('edited-stylesheets')) {
      watchStylesheets(compilation, stylesheets, ({ plugin, deed, losesRules }) => {
        const cause = editNotes.cause(plugin, deed);
        if (mayLeaveStylesheets) leave('edited-stylesheets', editNotes.stylesheetsEdited(cause));
        else if (losesRules && isNew(plugin))
          compilation.warnings.push(pluginErrors.cssEdited(cause));
      });
    }
  }
}
