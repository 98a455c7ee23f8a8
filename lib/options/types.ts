export type Mode = 'learn' | 'manual' | 'off';
export type Profile = 'all' | 'shared';
export type FirstParty = 'site' | 'libraries' | false;

/** What `test` takes in a webpack rule. A string matches the start of the absolute path. */
export type Condition =
  | string
  | RegExp
  | ((path: string) => boolean)
  | Condition[]
  | { and?: Condition[]; or?: Condition[]; not?: Condition };

/** What a rule or the loader says about a module. */
export interface Mark {
  /** The group to put the module in, or `false` to keep it out of every bundle. */
  group?: string | false;
  /** Added to the group's weight. Lighter bundles come first among a page's files. */
  weight?: number;
}

export interface Rule extends Mark {
  /** Selects modules by their path, like `test` in a webpack rule. */
  test?: Condition;
  /** Selects modules by the name of their package. `@scope/*` selects a whole scope. */
  package?: string | RegExp | (string | RegExp)[];
}

export interface Options {
  /** `learn` (default), `manual` or `off`. The variable CORE_LIBRARY_MODE overrides it. */
  mode?: Mode;
  /** `shared` (default): what `minPages` pages load. `all`: every library loaded at start. */
  profile?: Profile;
  /** A count of pages, or a share below 1. Default 2. */
  minPages?: number;
  /** The group of the site's own shared code, or `false` to leave it. Default `site`. */
  firstParty?: FirstParty;
  /** Put modules into a group or keep them out. The last match wins, field by field. */
  rules?: Rule[];
  /** The entries of each page that loads several: `{ checkout: ['layout', 'cart'] }`. */
  pages?: Record<string, string[]>;
  /** Entries that every page loads. */
  everyPage?: string[];
  /** Entries that stay self-contained. */
  excludeEntries?: (string | RegExp)[];
  /** Relative to webpack's `context`. Default `core-library.json`. */
  stateFile?: string;
  /** This build's name in the state file. Default: the config's `name`, else `main`. */
  build?: string;
  /** Relative to `output.path`, or `false` for none. Default `core-library.manifest.json`. */
  manifest?: string | false;
}

/** The options with every default filled in, for one compiler. `stateFile` is absolute. */
export type Config = Readonly<Required<Options>>;
