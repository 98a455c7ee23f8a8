import type { Compilation, Compiler } from 'webpack';
import { PLUGIN_NAME } from '../shared/plugin-name';
import { CompilerState } from './compiler-state';
import { getCompilationHooks, type CompilationHooks } from './hooks';

/** A sub-plugin in `features/`. It is applied once for each compiler, after the pipeline. */
export type Feature = (compiler: Compiler, state: CompilerState) => void;

/** Calls `tap` at the start of each compilation, except those of child compilers. */
export function onCompilation(
  compiler: Compiler,
  tap: (compilation: Compilation, hooks: CompilationHooks) => void,
): void {
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) =>
    tap(compilation, getCompilationHooks(compilation)),
  );
}
