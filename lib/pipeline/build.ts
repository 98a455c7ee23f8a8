import type { Compilation } from 'webpack';
import type { Config } from '../shared/options/types';
import { CompilerState } from './compiler-state';
import type { CompilationHooks } from './hooks';
import type { Policy } from './policy';

/** What every step of the pipeline gets: the compilation, and the plugin's settings for it. */
export interface Build {
  compilation: Compilation;
  hooks: CompilationHooks;
  config: Config;
  policy: Policy;
  compilerState: CompilerState;
}
