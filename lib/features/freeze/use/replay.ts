/** Skips the loaders of frozen stylesheets and assets, and uses their stored output. */
import type { Compilation, Module, NormalModule } from 'webpack';
import { Extractor, isSheet } from '../../../bundler/webpack/internals/mini-css';
import { moduleOfLoader } from '../../../bundler/webpack/internals/modules';
import type { PortablePaths } from '../inputs/portable-paths';
import type { FrozenSheet, Replay, Store } from '../store/types';
import type { ReplayOptions } from './replay-loader';

const LOADER = require.resolve('./replay-loader');

/** The prefix that `applyTo` adds to a module's request. */
export const REPLAYED = /frozen\?\w+!/;

export class Replays {
  /** The paths of sheets for which the loaders now give other CSS than the store has. */
  readonly edited = new Set<string>();
  private readonly replaysByName: Map<string, Replay>;
  private readonly sheetsByKey: Map<string, FrozenSheet>;
  private readonly extractor?: Extractor;

  constructor(
    compilation: Compilation,
    private readonly store: Store,
    private readonly portablePaths: PortablePaths,
  ) {
    const { replays, sheets } = store.frozen;
    this.replaysByName = new Map(replays.map((replay) => [replay.qualified, replay]));
    this.sheetsByKey = new Map(sheets.map((sheet) => [sheet.key, sheet]));
    this.extractor = sheets.length > 0 ? Extractor.of(compilation) : undefined;
    this.extractor?.onNewSheet((module) => this.restore(module));
  }

  applyTo(module: NormalModule, qualified: string): void {
    const found = this.replaysByName.get(qualified);
    if (!found || module.loaders[0]?.loader === LOADER) return;
    if (found.sheets.length > 0 && !this.extractor) return;
    const replay: ReplayOptions['replay'] = (context) => {
      for (const sheet of found.sheets.flatMap((key) => this.sheetsByKey.get(key) ?? [])) {
        const file = this.portablePaths.absolute(sheet.path) ?? sheet.path;
        const sourceMap = sheet.sourceMap === undefined ? undefined : this.read(sheet.sourceMap);
        const text = { ...sheet, content: this.read(sheet.content), sourceMap };
        this.extractor?.addSheet(moduleOfLoader(context) as NormalModule, file, text);
      }
      for (const { name, blob, info } of found.emitted) {
        context.emitFile(name, this.read(blob), undefined, info);
      }
      return this.read(found.source);
    };
    module.loaders.unshift({ loader: LOADER, options: { replay }, ident: 'frozen' });
    // Another request, so that webpack's cache does not mix up the replayed and the real module.
    module.request = `frozen?${this.store.checksum}!${module.request}`;
  }

  /** A page's own stylesheet may `@import` a frozen sheet, which must get the stored CSS too. */
  private restore(module: Module): void {
    if (!isSheet(module) || !this.portablePaths.knows(module)) return;
    const sheet = this.sheetsByKey.get(this.portablePaths.keys.plain(module));
    if (!sheet) return;
    const content = this.read(sheet.content);
    const withoutReturns = (text: Buffer): string => text.toString().replaceAll('\r\n', '\n');
    if (
      !content.equals(module.content) &&
      withoutReturns(content) !== withoutReturns(module.content)
    ) {
      this.edited.add(sheet.path);
    }
    module.content = content;
  }

  private read(blob: string): Buffer {
    return this.store.blobs.get(blob) as Buffer;
  }
}
