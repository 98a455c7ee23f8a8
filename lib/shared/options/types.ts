export type Mode = 'learn' | 'manual' | 'bypass' | 'off';
export type OnStale = 'error' | 'rebuild' | 'ignore';
export type OnMissing = 'recover' | 'log' | 'load' | 'ignore';
export type Risk = 'edited-stylesheets' | 'edited-scripts' | 'navigation' | 'no-iife';
export type Profile = 'adaptive' | 'all' | 'shared';
export type FirstParty = 'site' | 'libraries' | false;
export type Css = 'safe' | 'libraries' | 'merge' | false;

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
  /** Added to the group's weight. Lighter bundles, and lighter sheets in one, come first. */
  weight?: number;
  /** The theme that a stylesheet belongs to, or `false` for none. */
  theme?: string | false;
  /** The language that a script belongs to, as a BCP 47 tag, or `false` for none. */
  locale?: string | false;
  /** The media query of a named group's stylesheet, such as `print`. */
  media?: string;
  /** `false` keeps the module's text from the minifier. */
  minify?: boolean;
}

export interface Theme {
  /** Selects stylesheets by their path, with or without the query. */
  test?: Condition;
  /** Selects the stylesheets that only these entries import. With `test`, they link this theme. */
  entries?: string[];
}

export interface Locales {
  /** Selects further translations by their path. A pattern's first group may capture the tag. */
  test?: Condition;
  /** The languages that a computed `require()` keeps. It drops the others. */
  keep?: string[];
  /** `server`: a computed `require()` finds only the language that `tags()` added. */
  select?: 'import' | 'server';
}

export type Minify = 'auto' | boolean;

export interface Patches {
  /** From how many earlier releases of a file there is a patch. Default 3. */
  keep?: number;
  /** A folder of deployed files to take earlier releases from, relative to webpack's `context`. */
  from?: string;
}

/** The visit that the adaptive profile plans for. */
export interface Visits {
  /** The mean number of pages in a visit. Default: what logs say, else 3. */
  pages: number;
  /** The share of visits by someone who has come before. Default: what logs say, else 0.6. */
  returning: number;
  /** The bytes that one request is worth. Default 10,000. */
  requestCost: number;
}

/** One limit for all, or one for each name, where `*` stands for the rest. */
export type Limit = number | Record<string, number>;

/** What `core-library check` enforces. Sizes are gzipped bytes. */
export interface Budget {
  /** The scripts and stylesheets that a page loads at start. */
  pageBytes?: Limit;
  /** How many files those are. */
  pageRequests?: Limit;
  bundleBytes?: Limit;
}

export interface Collect {
  /** Where pages send their reports, if `collect()` is not on the server of their scripts. */
  url?: string;
  /** `true` adds the reporter in every webpack mode, and not in development alone. */
  production?: boolean;
}

export interface Rule extends Mark {
  /** Selects modules by their path, like `test` in a webpack rule. */
  test?: Condition;
  /** Selects modules by the name of their package. `@scope/*` selects a whole scope. */
  package?: string | RegExp | (string | RegExp)[];
}

export interface Options {
  /** `learn` (default), `manual`, `bypass` or `off`. The variable CORE_LIBRARY_MODE overrides it. */
  mode?: Mode;
  /** `adaptive` (default): what costs visitors least. `shared`: what `minPages` pages load. `all`: every library. */
  profile?: Profile;
  /** For `shared`, and for stylesheets: a count of pages, or a share below 1. Default 2. */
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
  /** What an entry does if its page lacks a bundle: `recover` and say so (default), `log` its name, `load` it, or `ignore` that. */
  onMissing?: OnMissing;
  /** Shares code that the plugin would leave in place for these reasons. The log names the one that applies. */
  shareDespite?: Risk[];
  /** `safe` (default, unless `onMissing` is `load`) changes no page's cascade. `libraries` and `merge` make one file. */
  css?: Css;
  /** One stylesheet a theme: `{ dark: { test: /dark/ } }`. */
  themes?: Record<string, Theme>;
  /** One script a language, or `false` to treat translations as any other code. */
  locales?: Locales | false;
  /** Whether the bundles are minified. `auto` (default) leaves it to webpack. */
  minify?: Minify | { js?: Minify; css?: Minify };
  /** What `bypass` does when the frozen bundles are out of date. Default `error`. */
  onStale?: OnStale;
  /** Emits a patch to each hashed script and stylesheet from its earlier releases. Default `false`. */
  patches?: boolean | Patches;
  /** The visit that the adaptive profile plans for. */
  visits?: Partial<Visits>;
  /** Limits of size and requests, for `core-library check`. */
  budget?: Budget;
  /** For `core-library learn`: the page or the entries of each URL, as in `{ '/item/:id': 'item' }`. */
  routes?: Record<string, string | string[]>;
  /** Has pages of a development build report what they load to `collect()`. Default `false`. */
  collect?: boolean | Collect;
  /** Relative to webpack's `context`. Default `core-library.json`. */
  stateFile?: string;
  /** For frozen bundles and earlier releases, relative to `context`. Default `.core-library`. */
  storeDir?: string;
  /** This build's name in the state file. Default: the config's `name`, else `main`. */
  build?: string;
  /** Relative to `output.path`, or `false` for none. Default `core-library.manifest.json`. */
  manifest?: string | false;
  /** Emits the report: `true`, or a file name relative to `output.path`. Default `false`. */
  report?: boolean | string;
}

/** What has set the mode or the profile. */
export type Origin = 'default' | 'choice' | 'option' | 'variable';

/** The options with every default filled in, for one compiler. Its paths are absolute. */
export type Config = Readonly<
  Required<Omit<Options, 'minify' | 'patches' | 'collect' | 'report'>> & {
    report: string | false;
    /** Whether `onMissing` is given, so that its user has thought about the templates. */
    knowsTemplates: boolean;
    origins: Record<'mode' | 'profile', Origin>;
    /** The choices in the state. `rules` beat them. */
    chosen: Rule[];
    collect: false | Collect;
    minify: Record<'js' | 'css', Minify>;
    patches: false | { keep: number; from: string | undefined };
  }
>;
