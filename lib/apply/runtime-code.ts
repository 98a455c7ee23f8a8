import type { Chunk, Compilation } from 'webpack';

/** Adds ES5 code to a runtime, after webpack's own chunk loading and before anything starts. */
export function addRuntimeCode(
  compilation: Compilation,
  chunk: Chunk,
  name: string,
  lines: string[],
): void {
  const { RuntimeModule } = compilation.compiler.webpack;
  class Code extends RuntimeModule {
    override generate(): string {
      return lines.join('\n');
    }
  }
  compilation.addRuntimeModule(
    chunk,
    new Code(`core-library ${name}`, RuntimeModule.STAGE_ATTACH + 1),
  );
}
