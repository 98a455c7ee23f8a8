/**
 * Each file in this folder, and in a feature's `browser/`, is one function, whose text is copied into webpack's runtime. So it can
 * import nothing, and gets what it needs as arguments. It is compiled to ES5, and must not use
 * syntax for which the compiler adds a helper, such as spreading.
 */

type ChunkId = string | number;

/** What a bundle's file pushes when it runs. `url` is empty if the file cannot tell where it came from. */
type BundleCopy = [
  ids: [id: string, url?: string | null],
  factories: Record<string, unknown>,
  runtime?: (webpack: WebpackRequire) => void,
] & {
  /** The folder of the build whose page lists this file. */
  owner?: string;
  /** The tag that an entry has taken it for. */
  tag?: HTMLScriptElement;
};

/** All the bundles that have run in a document, from any build and any deploy. */
type Queue = BundleCopy[] & {
  /** The URLs that entries have loaded for themselves, each true while an added tag loads it. */
  added?: Record<string, boolean>;
};

type Wait = (result?: unknown, ids?: ChunkId[], start?: () => unknown, order?: number) => unknown;

/** `__webpack_require__`. */
interface WebpackRequire {
  /** The modules' factories. */
  m: Record<string, unknown>;
  /** Starts an entry once its chunks have come. */
  O: Wait;
  /** Loads a lazy chunk. */
  e: (id: ChunkId, priority?: string) => Promise<unknown>;
  /** Prefetches and preloads one. */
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

/** In a module's code. Elsewhere it is passed as an argument. */
declare const __webpack_require__: WebpackRequire;

interface Taking {
  /** Gives the runtime a copy's modules. */
  take(copy: BundleCopy): void;
  taken: Record<ChunkId, BundleCopy | undefined>;
}

/** An entry that has all its files but, perhaps, its bundles. */
interface WaitingEntry {
  /** The script under which it would start without the plugin. */
  script: HTMLScriptElement | null;
  /** The URL that each bundle must come from, if the page does not say. */
  urls: Record<string, string>;
  /** The bundles that have not run. */
  lacking(): string[];
  /** The URL of the page's tag for a bundle. */
  listed(id: string): string | undefined;
  /** Starts it now, or when its bundles have come. */
  start(): unknown;
}

/** Sees each entry before it starts. Returns true if it will call `start` itself. */
type OnEntry = (entry: WaitingEntry) => boolean | void;

/** What comes before a file's name in a URL. The name has a `*` for each hash. */
type BaseOf = (url: string, name: string) => string | undefined;

interface FetchedManifest {
  bundles: Record<string, { files: string[] } | undefined>;
  entries: Record<string, { css: string[] } | undefined>;
  versions?: Record<string, string>;
}

/** Gives the name of a file that has no hash a query, if the page's tags have one or a hash. */
type AddVersion = (file: string, base: string) => string;

type ReadManifest = (base: string) => FetchedManifest | undefined;

type RunNow = (url: string, nonce: string | undefined) => void;
