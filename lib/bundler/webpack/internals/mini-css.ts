/** Everything that relies on the internals of mini-css-extract-plugin. */
import path from 'node:path';
import type { Chunk, Compilation, Dependency, Module, NormalModule } from 'webpack';
import { LATE } from '../stages';
import { afterCreate } from './factories';

export const EXTRACTED = 'css/mini-extract';

/**
 * One stylesheet's CSS. The module that scripts import is a separate one, which depends on these.
 */
export interface SheetModule extends Module {
  content: Buffer;
  sourceMap?: Buffer;
  media?: string;
  supports?: string;
  _identifier: string;
  /** An `@import url()` is a module of its own, with its file's identifier and another index. */
  _identifierIndex: number;
}

export const isSheet = (module: Module): module is SheetModule =>
  module.type === EXTRACTED && '_identifier' in module;

/** Its position among the sheets of its file. */
export const indexOfSheet = (sheet: SheetModule): number => sheet._identifierIndex;

/** The path and query. */
export const resourceOf = ({ _identifier }: SheetModule): string =>
  _identifier.replace(/^.*!/s, '').replace(/\|[^/\\]*$/, '');

const loadersIn = (request: string): string[] => request.split('!').slice(0, -1);

/** A sheet has its importer's loaders, or only the first few if it came from an `@import`. */
export const loaderCountOf = ({ _identifier }: SheetModule): number =>
  loadersIn(_identifier).length;

/** What tells apart the sheets of one file. Here `layer` is a CSS layer, not one of webpack's. */
export const qualifiersOf = (sheet: SheetModule): string[] =>
  [sheet._identifierIndex, sheet.layer, sheet.supports, sheet.media].filter(Boolean).map(String);

/** mini-css-extract-plugin moves `@import url()` rules to the top of the output file. */
export const isHoisted = (text: string): boolean => text.startsWith('@import url');

/** Whether a URL stays relative, and so breaks if its sheet moves to another folder. */
export const isRelativeUrl = (url: string): boolean =>
  !/^([a-z][a-z\d+.-]*:|[/#]|__mini_css_extract_plugin_public_path_auto__|$)/i.test(
    url.replace('webpack:///mini-css-extract-plugin/', ''),
  );

type CssFilenameTemplate = string | ((data: never) => string);

export interface SheetContent {
  query: string;
  index: number;
  loaderCount: number;
  content: Buffer;
  sourceMap?: Buffer;
  layer?: string;
  supports?: string;
  media?: string;
}

type SheetImport = new (sheet: object, context: string, index: number) => Dependency;

interface MiniCssClass {
  getCssModule(webpack: object): new (sheet: object) => Module;
  getCssDependency(webpack: object): SheetImport;
}

interface MiniCssPlugin {
  options: { filename?: CssFilenameTemplate; chunkFilename?: CssFilenameTemplate };
  _sortedModulesCache: WeakMap<object, Set<Module>>;
  sortModules(
    compilation: object,
    chunk: object,
    modules: Module[],
    shortener: object,
  ): Set<Module>;
}

/** Whether each MiniCssExtractPlugin in the config has all the internals that this file uses. */
export function probeMiniCss({ options, compiler: { webpack } }: Compilation): boolean {
  const copies = options.plugins.filter(
    (each) => each && each.constructor.name === 'MiniCssExtractPlugin',
  );
  return (copies as Partial<MiniCssPlugin>[]).every((plugin) => {
    const Class = plugin.constructor as unknown as MiniCssClass;
    const Sheet = Class.getCssModule(webpack);
    const sheet = new Sheet({
      context: '',
      identifier: 'a.css',
      identifierIndex: 1,
      content: Buffer.from(''),
    });
    return (
      plugin.options &&
      plugin.sortModules?.length === 4 &&
      plugin._sortedModulesCache instanceof WeakMap &&
      Class.getCssDependency(webpack) &&
      isSheet(sheet) &&
      resourceOf(sheet) === 'a.css' &&
      indexOfSheet(sheet) === 1
    );
  });
}

/** Wraps the config's MiniCssExtractPlugin. */
export class Extractor {
  private constructor(
    private readonly compilation: Compilation,
    private readonly plugin: MiniCssPlugin,
  ) {}

  static of(compilation: Compilation): Extractor | undefined {
    const plugin = (compilation.options.plugins as Partial<MiniCssPlugin>[]).find(
      (each) => each?.sortModules && each._sortedModulesCache,
    );
    return plugin && new Extractor(compilation, plugin as MiniCssPlugin);
  }

  /** The file name template for initial stylesheets. */
  get filename(): CssFilenameTemplate {
    return (
      this.plugin.options.filename ?? this.compilation.outputOptions.cssFilename ?? '[name].css'
    );
  }

  get chunkFilename(): CssFilenameTemplate {
    return this.plugin.options.chunkFilename ?? this.filename;
  }

  /** The order in which the chunk's sheets would be written now. */
  orderOf(chunk: Chunk): SheetModule[] {
    const { chunkGraph, requestShortener } = this.compilation;
    const sheets = [...(chunkGraph.getChunkModulesIterableBySourceType(chunk, EXTRACTED) ?? [])];
    if (sheets.length === 0) return [];
    // A stub chunk and compilation, so that the plugin neither caches the order nor warns twice.
    const stubChunk = { groupsIterable: chunk.groupsIterable };
    const sorted = this.plugin.sortModules({ warnings: [] }, stubChunk, sheets, requestShortener);
    return [...sorted] as SheetModule[];
  }

  /** Adds a sheet to `importer`, as mini-css-extract-plugin's loader would. */
  addSheet(importer: NormalModule, file: string, text: SheetContent): void {
    const chain = loadersIn(importer.request);
    const next = chain.findIndex((loader) => loader.includes('mini-css-extract-plugin')) + 1;
    const resource = file.replace(/[?#]/g, '\0$&') + text.query;
    const identifier = [...chain.slice(next, next + text.loaderCount), resource].join('!');
    importer.addDependency(
      new this.SheetImport({ ...text, identifier }, path.dirname(file), text.index),
    );
  }

  /** Calls `adjust` on each sheet's module before webpack sees it. */
  onNewSheet(adjust: (sheet: Module) => void): void {
    const factory = this.compilation.dependencyFactories.get(this.SheetImport);
    if (!factory) return;
    afterCreate(factory, (_data, error, result) => {
      // This factory returns the module itself, as webpack 4 expected.
      if (result) adjust(result.module ?? (result as Module));
      return [error, result];
    });
  }

  private get SheetImport(): SheetImport {
    const Class = this.plugin.constructor as unknown as MiniCssClass;
    return Class.getCssDependency(this.compilation.compiler.webpack);
  }

  setOrder(chunk: Chunk, sheets: Module[]): void {
    this.plugin._sortedModulesCache.set(chunk, new Set(sheets));
  }

  /** Renders each sheet in `chunks` as whatever `rewrite` returns for it. */
  rewriteSheets(
    chunks: Set<Chunk>,
    rewrite: (sheet: SheetModule) => (SheetModule | string)[],
  ): void {
    const cache = this.plugin._sortedModulesCache;

    this.compilation.hooks.renderManifest.tap(LATE, (files, { chunk }) => {
      for (const file of chunks.has(chunk) ? files : []) {
        if (!file.identifier.startsWith('mini-css-extract-plugin.')) continue;
        const render = file.render.bind(file);
        file.render = () => {
          const order = cache.get(chunk) ?? new Set();
          const parts = [...order].flatMap((sheet) => rewrite(sheet as SheetModule));
          cache.set(chunk, new Set(parts.map(asModule)));
          try {
            return render();
          } finally {
            cache.set(chunk, order);
          }
        };
      }
      return files;
    });
  }

  /** Makes the hash of a chunk's stylesheet, and so its cached content, depend on a salt. */
  saltHashes(saltOf: (chunk: Chunk) => string | undefined): void {
    const { hooks, outputOptions, compiler } = this.compilation;

    hooks.chunkHash.tap(LATE, (chunk, hash) => void hash.update(saltOf(chunk) ?? ''));
    hooks.contentHash.tap(LATE, (chunk) => {
      const [plain, salt] = [chunk.contentHash[EXTRACTED], saltOf(chunk)];
      if (!plain || !salt) return;
      const hash = compiler.webpack.util.createHash(outputOptions.hashFunction);
      hash.update(plain + salt);
      chunk.contentHash[EXTRACTED] = hash.digest('hex').slice(0, plain.length);
    });
  }
}

const asModule = (text: SheetModule | string): Module =>
  typeof text === 'string'
    ? ({ content: text, readableIdentifier: () => '' } as unknown as Module)
    : text;

/** A copy of `sheet` with other content, for rendering only. */
export const withContent = (sheet: SheetModule, text: string): SheetModule =>
  Object.create(sheet, { content: { value: Buffer.from(text) } }) as SheetModule;
