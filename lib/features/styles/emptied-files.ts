/**
 * Emits a stylesheet whose rules have all moved, if a template may link it or its link's position
 * matters.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { emitFile, emitPlaceholder } from '../../bundler/webpack/chunks/emptied-chunks';
import type { FilenameTemplate } from '../../bundler/webpack/chunks/file-names';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import { versionOfFile } from '../../bundler/webpack/output/version';
import { RENDERED } from '../../bundler/webpack/stages';
import type { SplitStylesheet } from './split-stylesheets';

/** Each emptied stylesheet `@import`s the files that have its rules now. */
export function emitImportingStylesheets(
  compilation: Compilation,
  splits: SplitStylesheet[],
  template: FilenameTemplate,
): void {
  compilation.hooks.processAssets.tap(RENDERED, () => {
    for (const { own, before } of splits.filter((split) => split.own.name)) {
      const importIn = (folder: string, file: string): string => {
        const { source, info } = compilation.getAsset(file) ?? {};
        // A file with no hash in its name gets a version, so that browsers notice when it changes.
        const query = source && !info?.immutable ? `?${versionOfFile(source)}` : '';
        const url = encodeURI(path.posix.relative(`/${folder}`, `/${file}`)) + query;
        return `@import url(${JSON.stringify(url)});\n`;
      };
      emitPlaceholder(compilation, own, template, (folder) =>
        filesOf(compilation, before, 'css')
          .map((file) => importIn(folder, file))
          .join(''),
      );
    }
  });
}

/**
 * Each empty stylesheet stays in its entrypoint, so that its link marks where the entry's rules
 * belong.
 */
export function emitEmptyStylesheets(
  compilation: Compilation,
  splits: SplitStylesheet[],
  template: FilenameTemplate,
): void {
  compilation.hooks.processAssets.tap(RENDERED, () => {
    for (const { own } of splits) {
      emitFile(compilation, own, own, template, () => '/* Its rules are in the bundles. */\n');
    }
  });
}
