import type { Chunk, Compilation } from 'webpack';

/** When code runs. A later wrapper of one of webpack's helpers is called first. */
const STAGES = {
  /** Once webpack has defined its helpers. */
  first: 0,
  /** Still before any chunk is taken in, and so before any entry starts. */
  second: 1,
  /** After webpack's own chunk loading. */
  last: 6,
};

export interface RuntimeCodeOptions {
  stage?: keyof typeof STAGES;
  /** Set if the code holds the hashes of other chunks, or the build's. */
  dependentHash?: boolean;
  fullHash?: boolean;
}

/** Adds ES5 code to a chunk. */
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
