/** Drops files from a context, which is the module that webpack makes for a computed request. */
import type { Compilation, Dependency, Module } from 'webpack';
import { LATE } from '../stages';
import { contextModeOf } from './modules';

/** The group option that marks such a context. It is part of the identifier, so no cache takes it for the whole. */
const MARK = 'coreLibraryKeeps';
const MARK_IN_IDENTIFIER = new RegExp(`\\|groupOptions: \\{[^|]*"${MARK}"[^|]*`);

type ListCallback = (error?: Error | null, elements?: Dependency[]) => void;

interface ContextOptions {
  mode: string;
  groupOptions?: object;
  resolveDependencies: (fs: unknown, options: ContextOptions, done: ListCallback) => void;
}

/** For synchronous contexts. `kept` gives nothing to leave one whole, and `label` says what it goes by. */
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

/** Whichever files a context keeps, it has one key, and so one id in its importer's code. */
export const untrimmedIdentifier = (module: Module): string =>
  module.identifier().replace(MARK_IN_IDENTIFIER, '');
