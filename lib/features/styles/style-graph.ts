import path from 'node:path';
import type { Chunk, Compilation, Module } from 'webpack';
import { isolatedGroups } from '../../bundler/webpack/chunks/isolated-groups';
import type { Graph } from '../../bundler/webpack/graph';
import { isNormal } from '../../bundler/webpack/graph/location';
import {
  EXTRACTED,
  Extractor,
  isSheet,
  type SheetModule,
} from '../../bundler/webpack/internals/mini-css';
import type { ChunkGroup } from '../../bundler/webpack/types';
import type {
  Sheet,
  StyleChunkGroup,
  StyleFile,
  StyleGraph,
  UnsupportedStyles,
} from '../../plan/styles/types';
import { inverted } from '../../shared/inverted';
import { bundleName, STYLES } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import { describeSheet, sheetMarkFinder } from './read-sheets';

export interface StyleModules {
  styleGraph: StyleGraph;
  extractor: Extractor;
  modulesBySheet: Map<Sheet, SheetModule>;
  chunksByFile: Map<StyleFile, Chunk>;
  webpackGroups: Map<StyleChunkGroup, ChunkGroup>;
}

export function findUnsupported(
  compilation: Compilation,
  { siteModules }: Graph,
): UnsupportedStyles[] {
  const used = [...siteModules].flatMap(([module, { used: isUsed }]) => (isUsed ? [module] : []));
  const isInjected = (module: Module): boolean =>
    isNormal(module) &&
    module.loaders.some(({ loader }) => /[\\/](vue-)?style-loader[\\/]/.test(loader));
  const found: UnsupportedStyles[] = [];
  if (used.some(isInjected)) found.push('style-loader');
  if (used.some((module) => /^(css|html)/.test(module.type) && !isSheet(module)))
    found.push('native');
  if (![...siteModules.keys()].some(isSheet)) return found;

  const filename = Extractor.of(compilation)?.filename;
  if (!filename) found.push('other-extractor');
  else if (typeof filename === 'string' && !/\[(name|id|(chunk|content)hash)/.test(filename)) {
    found.push('one-name');
  } else if (typeof filename !== 'string' && !namesAnyChunk(compilation, filename)) {
    found.push('known-names');
  }
  return found;
}

/**
 * A `filename` function may know only the site's entries, and give a new chunk no name or an
 * entry's name.
 */
function namesAnyChunk({ compiler }: Compilation, filename: (data: never) => unknown): boolean {
  const name = bundleName(STYLES);
  const hash = '0'.repeat(20);
  const fields = { id: name, hash, renderedHash: hash, contentHash: { [EXTRACTED]: hash } };
  const chunk = Object.assign(new compiler.webpack.Chunk(name, false), fields);
  try {
    const text = String(filename({ chunk, hash, contentHashType: EXTRACTED } as never));
    const isOwn = text.includes(name) || /\[(name|id)\]|(^|\/)\[contenthash/.test(text);
    return isOwn && !/\bundefined\b/.test(text);
  } catch {
    return false;
  }
}

/** Reads the chunks once the user's cache groups have run, and changes nothing in them. */
export function readStyleGraph(
  compilation: Compilation,
  graph: Graph,
  config: Config,
): StyleModules | undefined {
  const { site, siteModules, keys } = graph;
  const extractor = Extractor.of(compilation);
  if (!extractor) return undefined;

  const markOf = sheetMarkFinder(compilation, config, keys);
  const sheetsByModule = new Map<SheetModule, Sheet>();
  for (const [module, description] of siteModules) {
    if (!isSheet(module)) continue;
    const changesFolder = [...compilation.chunkGraph.getModuleChunksIterable(module)].some(
      (chunk) => !isBesideBundles(chunk, extractor),
    );
    const context = { mark: markOf(module), changesFolder };
    sheetsByModule.set(module, describeSheet(module, description, context));
  }

  const filesByChunk = new Map<Chunk, StyleFile>();
  for (const chunk of compilation.chunks) {
    const sheets = extractor.orderOf(chunk).map((module) => sheetsByModule.get(module));
    // A sheet that a plugin added later cannot be placed.
    if (!sheets.every((sheet) => sheet !== undefined)) return undefined;
    sheets.sort((a, b) => Number(b.isHoisted) - Number(a.isHoisted));
    if (sheets.length > 0) filesByChunk.set(chunk, { sheets, chunkGroups: [] });
  }

  const styleGroupsByGroup = findStyleChunkGroups(compilation, graph, filesByChunk);
  const styleGroupsByEntry = new Map(
    [...styleGroupsByGroup.values()].map((each) => [each.entry, each]),
  );
  const pages = site.pages.map(({ name, entries }) => ({
    name,
    chunkGroups: entries.flatMap((entry) => styleGroupsByEntry.get(entry) ?? []),
  }));
  return {
    styleGraph: {
      site,
      sheets: [...sheetsByModule.values()],
      chunkGroups: [...styleGroupsByGroup.values()],
      pages,
    },
    extractor,
    modulesBySheet: inverted(sheetsByModule),
    chunksByFile: inverted(filesByChunk),
    webpackGroups: inverted(styleGroupsByGroup),
  };
}

function findStyleChunkGroups(
  compilation: Compilation,
  { site }: Graph,
  filesByChunk: Map<Chunk, StyleFile>,
): Map<ChunkGroup, StyleChunkGroup> {
  const selfContained = site.entries.filter((entry) => entry.selfContained).map(({ name }) => name);
  const isolated = isolatedGroups(compilation, new Set(selfContained));
  const entriesByGroup = new Map<ChunkGroup | undefined, StyleChunkGroup['entry']>(
    site.entries.map((entry) => [compilation.entrypoints.get(entry.name), entry]),
  );

  const styleGroupsByGroup = new Map<ChunkGroup, StyleChunkGroup>();
  for (const group of compilation.chunkGroups) {
    const files = group.chunks.flatMap((chunk) => filesByChunk.get(chunk) ?? []);
    const entry = entriesByGroup.get(group);
    if (!entry && files.length === 0) continue;
    const styleGroup: StyleChunkGroup = {
      entry,
      isSelfContained: isolated.has(group),
      parents: [],
      files,
    };
    for (const file of files) file.chunkGroups.push(styleGroup);
    styleGroupsByGroup.set(group, styleGroup);
  }
  for (const [group, styleGroup] of styleGroupsByGroup) {
    const ancestors = new Set(group.parentsIterable);
    for (const each of ancestors) {
      if (styleGroup.entry || !each.isInitial())
        for (const next of each.parentsIterable) ancestors.add(next);
    }
    styleGroup.parents = [...ancestors].flatMap(
      (each) => (each.isInitial() && styleGroupsByGroup.get(each)) || [],
    );
  }
  return styleGroupsByGroup;
}

/** Whether the chunk's stylesheet is written in the folder that the bundles will be in. */
function isBesideBundles(chunk: Chunk, { filename, chunkFilename }: Extractor): boolean {
  const template = chunk.canBeInitial() ? filename : chunkFilename;
  if (typeof template !== 'string' || typeof filename !== 'string') return false;
  const folderOf = (text: string, name: string): string =>
    path.posix.dirname(text.replace(/\[(name|id|\w*hash)[^\]]*\]/g, () => name));
  return folderOf(template, chunk.name ?? 'unnamed') === folderOf(filename, bundleName(STYLES));
}
