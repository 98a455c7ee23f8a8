import path from 'node:path';
import type { Compiler } from 'webpack';
import { messages } from '../../../report/log/messages';
import { PLUGIN_NAME } from '../../../shared/plugin-name';

/** With the plugin off, a server that still reads an old manifest would serve the last deploy. */
export function warnOfStaleManifest(compiler: Compiler, manifest: string | false): void {
  if (!manifest) return;
  compiler.hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    const { outputFileSystem, outputPath } = compiler;
    if (!outputFileSystem || compilation.getAsset(manifest)) return;
    const file = path.join(compilation.getPath(outputPath), manifest);
    const exists = await new Promise((resolve) =>
      outputFileSystem.stat(file, (error) => resolve(!error)),
    );
    if (exists) compilation.getLogger(PLUGIN_NAME).warn(messages.staleManifest(manifest));
  });
}
