import type { Chunk, Compilation } from 'webpack';

/** When the code runs. If several wrap one of webpack's helpers, the latest is called first. */
const STAGES = {
  /** Once webpack has defined its helpers. */
  first: 0,
  /** Still before any chunk is installed, and so before any entry starts. */
  second: 1,
  /** After webpack's own chunk loading. */
  last: 6,
};

export interface RuntimeCodeOptions {
  stage?: keyof typeof STAGES;
  /** Set if the code contains other chunks' hashes. `fullHash` is for the compilation's hash. */
  dependentHash?: boolean;
  fullHash?: boolean;
}

/** Adds ES5 code to a chunk, as a runtime module. */
export function addRuntimeCode(
  compilation: Compilation,
  chunk: Chunk,
  name: string,
  lines: string[] | (() => string[]),
  { stage = 'second', ...hashes }: RuntimeCodeOptions = {},
): void {
  const { RuntimeModule } = compilation.compiler.webpack;
  class Code extends RuntimeModule {
    override generate(): string {
      return (Array.isArray(lines) ? lines : lines()).join('\n');
    }
  }
  const module = new Code(`core-library ${name}`, RuntimeModule.STAGE_BASIC + STAGES[stage]);
  compilation.addRuntimeModule(chunk, Object.assign(module, hashes));
}
