/**
 * Keeps the encoding of stylesheets that have moved. `@charset` and a byte-order mark count only at
 * the start of a file.
 */
import type { Chunk, Compilation } from 'webpack';
import { withContent, type Extractor } from '../internals/mini-css';
import { BEFORE_SOURCE_MAPS } from '../stages';
import { filesOf } from './chunk-files';

const BYTE_ORDER_MARK = '\ufeff';
const CHARSET = '@charset "UTF-8";';

export function keepEncoding(
  compilation: Compilation,
  extractor: Extractor,
  changed: Set<Chunk>,
): void {
  if (changed.size === 0) return;
  extractor.saltHashes((chunk) => (changed.has(chunk) ? CHARSET : undefined));
  // In the middle of a file, a byte-order mark would become part of the next selector.
  extractor.rewriteSheets(changed, (sheet) => {
    const css = sheet.content.toString();
    return [css.startsWith(BYTE_ORDER_MARK) ? withContent(sheet, css.slice(1)) : sheet];
  });

  const { sources } = compilation.compiler.webpack;
  // After the minimizers, which drop `@charset` if the CSS that they see does not need it.
  compilation.hooks.processAssets.tap(BEFORE_SOURCE_MAPS, () => {
    for (const file of filesOf(compilation, [...changed], 'css')) {
      compilation.updateAsset(file, (source) => {
        const css = source.source().toString();
        const needsNoCharset = /^(\ufeff|@charset "utf-8";)/i.test(css) || !/\P{ASCII}/u.test(css);
        return needsNoCharset ? source : new sources.ConcatSource(CHARSET, source);
      });
    }
  });
}
