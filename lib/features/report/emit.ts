import path from 'node:path';
import type { Compilation } from 'webpack';
import { toHtml } from '../../report/formats/html';
import { toJson } from '../../report/formats/json';
import { toMarkdown } from '../../report/formats/markdown';
import { writeReport } from '../../report/formats/write';
import type { Report } from '../../report/model/types';
import { pluginErrors } from '../../shared/errors';
import { toSlashes } from '../../shared/slashes';

/**
 * Emits the report as an asset. webpack warns of an asset outside its output folder, so for such a
 * name this returns a function that writes the file. Both may throw a `PluginError`.
 */
export function emitReport(
  compilation: Compilation,
  report: Report,
  name: string,
): (() => void) | undefined {
  const folder = compilation.getPath(compilation.compiler.outputPath);
  const target = path.resolve(folder, name);
  const file = toSlashes(path.relative(folder, target));
  const form = /\.json$/i.test(file) ? toJson : /\.md$/i.test(file) ? toMarkdown : toHtml;
  if (file.startsWith('../') || path.isAbsolute(file))
    return () => writeReport(target, form(report), '"report"');

  if (compilation.getAsset(file)) throw pluginErrors.assetClash(file, 'report');
  const { RawSource } = compilation.compiler.webpack.sources;
  // `development` avoids size warnings. Minifying would invalidate the hashes in the page's CSP.
  compilation.emitAsset(file, new RawSource(form(report)), { development: true, minimized: true });
  return undefined;
}
