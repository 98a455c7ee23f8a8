import path from 'node:path';
import type { Chunk, Compilation } from 'webpack';
import { selfContainedGroups } from '../../bundler/webpack/chunks/self-contained-groups';
import type { Graph } from '../../bundler/webpack/graph';
import { Extractor, isSheet, type SheetModule } from '../../bundler/webpack/internals/mini-css';
import type { ChunkGroup } from '../../bundler/webpack/types';
import type { Sheet, StyleChunkGroup, StyleFile, StyleGraph } from '../../plan/styles/types';
import { inverted } from '../../shared/inverted';
import { bundleName, STYLES } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import { describeSheet } from './read-sheets';
import { sheetMarkFinder } from './sheet-marks';

export interface StyleModules {
  styleGraph: StyleGraph;
  extractor: Extractor;
  modulesBySheet: Map<Sheet, SheetModule>;
  chunksByFile: Map<StyleFile, Chunk>;
  webpackGroups: Map<StyleChunkGroup, ChunkGroup>;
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
  const isolated = selfContainedGroups(compilation, new Set(selfContained));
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
