/**
 * Code that runs in the browser. Each file in this folder, and in a feature's `browser/`, is one
 * function whose source is copied into webpack's runtime. So it can import nothing, and gets what
 * it needs as arguments. It is compiled to ES5, and must not use syntax for which the compiler adds
 * a helper, such as spreading. Property names, and in development all names, reach the emitted
 * files.
 */

type ChunkId = string | number;

/** What a bundle pushes when it runs. `url` is empty if the bundle cannot tell its own URL. */
type BundleCopy = [
  ids: [id: string, url?: string | null],
  factories: Record<string, unknown>,
  runtime?: (webpack: WebpackRequire) => void,
] & {
  /** The folder of the build whose page lists this file. */
  owner?: string;
  /** The script tag that an entry has matched this copy to. */
  tag?: HTMLScriptElement;
};

/** All the bundles that have run in a document, from any build and any deploy. */
type Queue = BundleCopy[] & {
  /** The URLs that entries have loaded by themselves. True while an injected tag is loading. */
  added?: Record<string, boolean>;
};

type Wait = (result?: unknown, ids?: ChunkId[], start?: () => unknown, order?: number) => unknown;

/** `__webpack_require__`. */
interface WebpackRequire {
  /** The modules' factories. */
  m: Record<string, unknown>;
  /** Starts an entry once its chunks have loaded. */
  O: Wait;
  /** Loads a lazy chunk. */
  e: (id: ChunkId, priority?: string) => Promise<unknown>;
  /** `E` prefetches a lazy chunk, and `G` preloads it. */
  E?: (id: ChunkId) => unknown;
  G?: (id: ChunkId) => unknown;
  l(url: string, done: (event: Event) => void, key: string, id: ChunkId, priority?: string): void;
  /** The public path. */
  p: string;
  /** A chunk's file name. */
  u(id: ChunkId): string;
  /** Makes a URL that Trusted Types accept. */
  tu?(url: string): string;
  /** The chunks that hot updates are loaded for. */
  hmrS_jsonp?: Record<string, unknown>;
}

/** Available in a module's code. Runtime code gets it as an argument. */
declare const __webpack_require__: WebpackRequire;

interface Installer {
  /** Installs a copy's modules in the runtime. */
  take(copy: BundleCopy): void;
  taken: Record<ChunkId, BundleCopy | undefined>;
}

/** An entry whose own chunks have loaded, and whose bundles may not have. */
interface WaitingEntry {
  /** The `currentScript` that the entry would have without the plugin. */
  script: HTMLScriptElement | null;
  /** The URL to load each bundle from, if the page has no tag for it. */
  urls: Record<string, string>;
  /** The bundles that have not run. */
  lacking(): string[];
  /** The URL of the page's tag for a bundle. */
  listed(id: string): string | undefined;
  /** Starts the entry now, or once its bundles have loaded. */
  start(): unknown;
}

/** Called before each entry starts. Returns true if it will call `start` itself. */
type OnEntry = (entry: WaitingEntry) => boolean | void;

/** The part of a URL before a file's name. The name has a `*` for each hash. */
type BaseOf = (url: string, name: string) => string | undefined;

interface FetchedManifest {
  bundles: Record<string, { files: string[] } | undefined>;
  entries: Record<string, { css: string[] } | undefined>;
  versions?: Record<string, string>;
}

/** Adds a version query to a file name, if the page's own tags have a query or a hash. */
type AddVersion = (file: string, base: string) => string;

type ReadManifest = (base: string) => FetchedManifest | undefined;

type RunNow = (url: string, nonce: string | undefined) => void;
