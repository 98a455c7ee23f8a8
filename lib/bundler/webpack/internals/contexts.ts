/** Drops files from a context module, which webpack makes for `require('./locale/' + name)`. */
import type { Compilation, Dependency, Module } from 'webpack';
import { pluginErrors } from '../../../shared/errors';
import { LATE } from '../stages';
import { contextModeOf } from './modules';

/**
 * The group option that marks a trimmed context. It is part of the module's identifier, so no cache
 * mistakes the trimmed context for the whole one.
 */
const MARK = 'coreLibraryKeeps';
const MARK_IN_IDENTIFIER = new RegExp(`\\|groupOptions: \\{[^|]*"${MARK}"[^|]*`);

type ListCallback = (error?: Error | null, elements?: Dependency[]) => void;

interface ContextOptions {
  mode: string;
  groupOptions?: object;
  resolveDependencies: (fs: unknown, options: ContextOptions, done: ListCallback) => void;
}

/**
 * Trims `sync` and `eager` contexts. `kept` returns the elements to keep, or undefined to keep all.
 * `label` describes the selection, and becomes part of the identifier.
 */
export function trimContexts(
  compilation: Compilation,
  label: string[],
  kept: (elements: Dependency[]) => Dependency[] | undefined,
): void {
  const { afterResolve } = compilation.params.contextModuleFactory.hooks;
  afterResolve.tapPromise(LATE, async (result) => {
    const options = result as unknown as ContextOptions | false;
    if (!options || (options.mode !== 'sync' && options.mode !== 'eager')) return result;
    const list = options.resolveDependencies;
    if (typeof list !== 'function') {
      const parts = ['resolveDependencies of a context'];
      compilation.warnings.push(
        pluginErrors.unknownInternals(parts, 'The context keeps all its files'),
      );
      return result;
    }
    const all = await new Promise<Dependency[]>((resolve) => {
      list(compilation.inputFileSystem, options, (_error, elements) => resolve(elements ?? []));
    });
    const left = kept(all);
    if (!left) return result;

    options.groupOptions = { ...options.groupOptions, [MARK]: [...label, left.length].join(' ') };
    options.resolveDependencies = (fs, given, done) =>
      list(fs, given, (error, elements) => done(error, elements && (kept(elements) ?? elements)));
    return result;
  });
}

export const isTrimmed = (module: Module): boolean =>
  contextModeOf(module) !== undefined && MARK_IN_IDENTIFIER.test(module.identifier());

/** Trimming must not change a context's key, and so its id in the importer's code. */
export const untrimmedIdentifier = (module: Module): string =>
  module.identifier().replace(MARK_IN_IDENTIFIER, '');
