import type { Compilation } from 'webpack';
import type { Config } from '../shared/options/types';
import { CompilerState } from './compiler-state';
import type { CompilationHooks } from './hooks';
import type { Policy } from './policy';

/** What every step of the pipeline knows. */
export interface Build {
  compilation: Compilation;
  hooks: CompilationHooks;
  config: Config;
  policy: Policy;
  compilerState: CompilerState;
}
