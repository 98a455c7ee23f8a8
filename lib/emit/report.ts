import path from 'node:path';
import type { Compilation } from 'webpack';
import { toSlashes } from '../observe/location';
import { problems } from '../problems';
import { toHtml } from '../report/forms/html';
import { toJson } from '../report/forms/json';
import { toMarkdown } from '../report/forms/markdown';
import type { Report } from '../report/model/types';

/** Throws a `Problem`. */
export function emitReport(compilation: Compilation, report: Report, name: string): void {
  const { outputPath, webpack } = compilation.compiler;
  const file = path.isAbsolute(name) ? toSlashes(path.relative(outputPath, name)) : name;
  if (compilation.getAsset(file)) throw problems.assetClash(file, 'report');
  const form = /\.json$/i.test(file) ? toJson : /\.md$/i.test(file) ? toMarkdown : toHtml;
  // Size hints and other plugins' manifests pass over a file that is for development.
  compilation.emitAsset(file, new webpack.sources.RawSource(form(report)), { development: true });
}
