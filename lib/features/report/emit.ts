import fs from 'node:fs';
import path from 'node:path';
import type { Compilation } from 'webpack';
import { toSlashes } from '../../shared/slashes';
import { describeCause, pluginErrors } from '../../shared/errors';
import { toHtml } from '../../report/formats/html';
import { toJson } from '../../report/formats/json';
import { toMarkdown } from '../../report/formats/markdown';
import type { Report } from '../../report/model/types';
import { disk } from '../../shared/files/disk';
import { replaceFile } from '../../shared/files/replace-file';

/** How each form begins. A state's builds are no list. */
const SIGNATURE = /Core library report|"builds": \[/;

/**
 * webpack warns of an asset outside its output folder, so for such a name this returns a function
 * that writes the file. Both throw a `Problem`.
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
  // Size hints pass over a file for development. Minifying the page would void its policy's hashes.
  compilation.emitAsset(file, new RawSource(form(report)), { development: true, minimized: true });
  return undefined;
}

/** `source` is the option or the flag that named the file. */
export function writeReport(file: string, text: string, source: string): void {
  try {
    // A name such as webpack.config.js or README.md is more likely a slip than a wish.
    const old = fs.existsSync(file) ? disk.readFileSync(file, 'utf8') : '';
    if (old.trim() && !SIGNATURE.test(old.slice(0, 1000)))
      throw new Error('another file has that name');
    replaceFile(file, text);
  } catch (error) {
    throw pluginErrors.reportUnwritable(file, describeCause(error), source);
  }
}
