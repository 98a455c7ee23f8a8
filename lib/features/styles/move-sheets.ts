import type { Chunk, Compilation } from 'webpack';
import { nameAsInitial } from '../../bundler/webpack/internals/chunks';
import { hasHotUpdates } from '../../bundler/webpack/internals/config';
import type { SheetModule } from '../../bundler/webpack/internals/mini-css';
import { keepEncoding } from '../../bundler/webpack/output/css-encoding';
import { FIRST } from '../../bundler/webpack/stages';
import type { ChunkGroup } from '../../bundler/webpack/types';
import { isBundle, type Sheet, type StyleLink, type StylePlan } from '../../plan/styles/types';
import { reloadOnUpdate } from './hot';
import type { StyleModules } from './style-graph';

/**
 * Moves the sheets to their planned chunks. Returns each link's chunk, and the chunks that have
 * changed.
 */
export function moveSheets(
  compilation: Compilation,
  styleModules: StyleModules,
  plan: StylePlan,
  folder: string,
): { chunksByLink: Map<StyleLink, Chunk>; changed: Set<Chunk> } {
  const { chunksByLink, changed } = makeChunks(compilation, styleModules, plan, folder);
  keepEncoding(compilation, styleModules.extractor, changed);
  if (hasHotUpdates(compilation.compiler)) reloadOnUpdate(compilation, changed);

  const { mergeRuntime } = compilation.compiler.webpack.util.runtime;
  const later: (() => void)[] = [];
  for (const [styleGroup, links] of plan.linksByChunkGroup) {
    const group = styleModules.webpackGroups.get(styleGroup) as ChunkGroup;
    const chunks = links.map((link) => chunksByLink.get(link) as Chunk);
    const added = chunks.filter((chunk) => !chunk.isInGroup(group));
    for (const chunk of added) {
      chunk.runtime = mergeRuntime(chunk.runtime, group.chunks.at(-1)?.runtime);
      if (styleGroup.entry) nameAsInitial(compilation, chunk);
    }
    // Attached late, or the entry's code would wait for these chunks. Only hot updates need them
    // earlier.
    if (styleGroup.entry && !hasHotUpdates(compilation.compiler))
      later.push(() => attach(group, chunks));
    else attach(group, chunks);
  }

  compilation.hooks.processAssets.tap(FIRST, () => later.forEach((step) => step()));
  return { chunksByLink, changed };
}

function makeChunks(
  compilation: Compilation,
  { extractor, modulesBySheet, chunksByFile }: StyleModules,
  { bundles, linksByChunkGroup }: StylePlan,
  folder: string,
): { chunksByLink: Map<StyleLink, Chunk>; changed: Set<Chunk> } {
  const { chunkGraph, compiler } = compilation;
  const modulesOf = (sheets: Sheet[]): SheetModule[] =>
    sheets.map((sheet) => modulesBySheet.get(sheet) as SheetModule);
  const chunksByLink = new Map<StyleLink, Chunk>();
  const changed = new Set<Chunk>();
  const fill = (chunk: Chunk, link: StyleLink): void => {
    const modules = modulesOf(link.sheets);
    for (const module of modules) chunkGraph.connectChunkAndModule(chunk, module);
    extractor.setOrder(chunk, modules);
    chunksByLink.set(link, chunk);
    changed.add(chunk);
  };

  const parts = [...new Set([...linksByChunkGroup.values()].flat())].flatMap((link) =>
    isBundle(link) ? [] : link,
  );
  const untouched = new Set<Chunk | undefined>();
  for (const part of parts) {
    if (!part.staysInFile || part.sheets.length < part.from.sheets.length) continue;
    chunksByLink.set(part, chunksByFile.get(part.from) as Chunk);
    untouched.add(chunksByFile.get(part.from));
  }
  for (const [file, chunk] of chunksByFile) {
    if (untouched.has(chunk) || file.chunkGroups.length === 0) continue;
    for (const module of modulesOf(file.sheets)) chunkGraph.disconnectChunkAndModule(chunk, module);
  }

  for (const part of parts.filter((each) => !chunksByLink.has(each))) {
    const from = chunksByFile.get(part.from) as Chunk;
    fill(part.staysInFile ? from : addPartChunk(compilation, from), part);
  }
  for (const bundle of bundles) {
    const chunk = addBundleChunk(compilation, bundle.name, folder);
    for (const file of bundle.files) {
      const { runtime } = chunksByFile.get(file) as Chunk;
      chunk.runtime = compiler.webpack.util.runtime.mergeRuntime(chunk.runtime, runtime);
    }
    fill(chunk, bundle);
  }
  return { chunksByLink, changed };
}

function addPartChunk(compilation: Compilation, { name }: Chunk): Chunk {
  let number = 1;
  while (compilation.namedChunks.has(`${name}~${number}`)) number++;
  return compilation.addChunk(name ? `${name}~${number}` : undefined);
}

/** A named group may have a script chunk of the same name. Pages may need only one of the two. */
function addBundleChunk(compilation: Compilation, name: string, folder: string): Chunk {
  const isTaken = compilation.namedChunks.has(name);
  const chunk = compilation.addChunk(isTaken ? undefined : name);
  chunk.name = folder + name;
  chunk.id = isTaken ? `${name}~css` : name;
  chunk.ids = [chunk.id];
  chunk.preventIntegration = true;
  nameAsInitial(compilation, chunk);
  return chunk;
}

/** Adds the missing `chunks` to the group, keeping their order. */
function attach(group: ChunkGroup, chunks: Chunk[]): void {
  const hasOwnFile = chunks.some((chunk) => chunk.isInGroup(group));
  let next = hasOwnFile ? undefined : group.chunks.at(-1);
  for (const chunk of chunks.toReversed()) {
    if (!chunk.isInGroup(group)) {
      if (next) group.insertChunk(chunk, next);
      else group.pushChunk(chunk);
      chunk.addGroup(group);
    }
    next = chunk;
  }
}
