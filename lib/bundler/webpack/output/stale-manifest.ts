import path from 'node:path';
import type { Compilation } from 'webpack';
import { notes } from '../../../report/log';
import { PLUGIN_NAME } from '../../../shared/plugin-name';

/** With the plugin off, a server that reads an old manifest would serve the last deploy unawares. */
export async function warnOfStaleManifest(
  compilation: Compilation,
  manifest: string,
): Promise<void> {
  const { outputFileSystem, outputPath } = compilation.compiler;
  if (!outputFileSystem || compilation.getAsset(manifest)) return;
  const file = path.join(compilation.getPath(outputPath), manifest);
  const exists = await new Promise((resolve) =>
    outputFileSystem.stat(file, (error) => resolve(!error)),
  );
  if (exists) compilation.getLogger(PLUGIN_NAME).warn(notes.staleManifest(manifest));
}
