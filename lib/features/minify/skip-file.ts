import type { Chunk, Compilation } from 'webpack';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import type { FileType } from '../../shared/names/file-types';
import { PLUGIN_NAME } from '../../shared/plugin-name';

/**
 * Minimizers skip a file that is flagged as minimized. The flag stays until all assets are
 * processed, because minimizers look at a file again when it gets its real content hash.
 */
export function skipMinimizers(compilation: Compilation, chunk: Chunk, type: FileType): void {
  const flag = (minimized: boolean): void => {
    for (const file of filesOf(compilation, [chunk], type)) {
      compilation.updateAsset(file, (source) => source, { minimized });
    }
  };
  flag(true);
  compilation.hooks.afterProcessAssets.tap(PLUGIN_NAME, () => flag(false));
}
