/**
 * Records the loaders' output for frozen stylesheets, images and fonts, so that use/replay.ts can
 * skip the loaders.
 */
import type { Module } from 'webpack';
import { isNormal, locate } from '../../../bundler/webpack/graph/location';
import {
  indexOfSheet,
  isSheet,
  loaderCountOf,
  type SheetModule,
} from '../../../bundler/webpack/internals/mini-css';
import type { FrozenSheet, Replay } from '../store/types';
import type { Blobs } from './files';
import type { FreezeContext } from './scripts';

export function freezeSheet(
  [key, sheet]: [string, SheetModule],
  { portable }: FreezeContext,
  blobs: Blobs,
): FrozenSheet {
  const { path = '', query = '' } = locate(sheet) ?? {};
  const file = portable(path);
  return {
    key,
    path: file,
    query,
    index: indexOfSheet(sheet),
    loaderCount: loaderCountOf(sheet),
    content: blobs.add(sheet.content, file),
    sourceMap: sheet.sourceMap && blobs.add(sheet.sourceMap, `${file}.map`),
    layer: sheet.layer ?? undefined,
    supports: sheet.supports,
    media: sheet.media,
  };
}

/**
 * A stylesheet that `@import`s an unfrozen sheet gets no replay, so its loaders run in each build.
 */
export function findReplays(
  keysBySheet: ReadonlyMap<Module, string>,
  externalDependencies: Iterable<Module>,
  { compilation: { moduleGraph }, graph: { keys } }: FreezeContext,
  blobs: Blobs,
): Map<Module, Replay> {
  const importers = [...keysBySheet.keys()].flatMap((sheet) => [
    ...moduleGraph.getIncomingConnectionsByOriginModule(sheet).keys(),
  ]);
  const assets = [...externalDependencies].filter(
    (module) => module.type.startsWith('asset') && keys.packageOf(locate(module)?.path ?? ''),
  );

  const replays = new Map<Module, Replay>();
  for (const module of new Set([...importers, ...assets])) {
    const source = module && isNormal(module) && module.originalSource();
    if (!source) continue;
    const sheets = module.dependencies.flatMap((dependency) => {
      const target = moduleGraph.getModule(dependency);
      return target && isSheet(target) ? [keysBySheet.get(target)] : [];
    });
    if (!sheets.every((key) => key !== undefined)) continue;
    const isAsset = assets.includes(module);
    replays.set(module, {
      qualified: keys.qualified(module),
      source: blobs.add(source.buffer(), isAsset ? module.resource : 'stylesheet.js'),
      sheets,
      emitted: isAsset ? [] : blobs.addEmittedBy(module),
    });
  }
  return replays;
}
