import type { Config, Mark } from '../../shared/options/types';
import type { BuildRecord, Settings } from '../../state/types';
import type { SiteEntry, SiteGraph } from '../graph';

/** A build's stylesheets, in the files and the order that they have without the plugin. */
export interface StyleGraph {
  site: SiteGraph;
  /** The sheets in files, and those built only because the state lists them. */
  sheets: Sheet[];
  chunkGroups: StyleChunkGroup[];
  pages: StyledPage[];
}

export interface Sheet {
  key: string;
  packageLabel?: string;
  mark: Mark;
  /** Zero if it has nothing but comments. */
  bytes: number;
  /** An `@import url()`, which is written at the top of whichever file holds it. */
  isHoisted: boolean;
  hasLayers: boolean;
  /** The media query that it was imported under. */
  media?: string;
  /** Why its meaning depends on the file that it is in. */
  bailoutReason?: 'top-of-file' | 'relative-url';
}

export interface StyleFile {
  sheets: Sheet[];
  chunkGroups: StyleChunkGroup[];
}

/** An entry or a lazy import, with the files that it links. */
export interface StyleChunkGroup {
  /** Absent for a lazy import. */
  entry?: SiteEntry;
  /** True for self-contained code, which links no bundle and keeps its own copies of sheets. */
  isSelfContained: boolean;
  /** The entries that it depends on or, if it is lazy, those that may load it. */
  parents: StyleChunkGroup[];
  files: StyleFile[];
}

export interface StyledPage {
  name: string;
  chunkGroups: StyleChunkGroup[];
}

export interface StyleOptions extends Pick<Config, 'css' | 'themes'> {
  mode: 'learn' | 'manual';
  settings: Settings;
  previous: BuildRecord | undefined;
  keepUnused: boolean;
  /** If given, no bundle with another name may be made. */
  allowedNames?: ReadonlySet<string>;
  /** True in bypass mode, where the site's own sheets stay out of the libraries' file. */
  keepsOwnApart: boolean;
  /** The keys of each frozen bundle's sheets, in order, by group. */
  frozen?: ReadonlyMap<string, string[]>;
}

export interface StyleBundle {
  name: string;
  group: string;
  weight: number;
  /** In the order of the emitted file. */
  sheets: Sheet[];
  /** The files whose copies of those sheets the bundle replaces. */
  files: Set<StyleFile>;
  /** If given, these entries link it and nothing else does, whatever they import. */
  chunkGroups?: Set<StyleChunkGroup>;
  media?: string;
  /** For the state: the order before weights apply, and the keys of sheets that `safe` left out. */
  learned: { sheets: Sheet[]; passedOver: string[] };
}

/** Consecutive sheets of one of webpack's CSS files that no bundle replaces. */
export interface FilePiece {
  sheets: Sheet[];
  from: StyleFile;
  /** False if the piece needs a new file. */
  staysInFile: boolean;
}

export type StyleLink = StyleBundle | FilePiece;

export const isBundle = (link: StyleLink): link is StyleBundle => 'group' in link;

export const bytesOf = (sheets: Sheet[]): number => sheets.reduce((sum, s) => sum + s.bytes, 0);

/** Whether it is an entry that may link bundles. */
export const mayLinkBundles = ({ entry, isSelfContained }: StyleChunkGroup): boolean =>
  Boolean(entry) && !isSelfContained;

export const sheetsOf = ({ files }: StyleChunkGroup): Sheet[] =>
  files.flatMap(({ sheets }) => sheets);

export const withoutSelfContained = (chunkGroups: StyleChunkGroup[]): StyleChunkGroup[] =>
  chunkGroups.filter(({ isSelfContained }) => !isSelfContained);

/** The sheets that are linked by code that may use bundles. */
export const linkedSheets = ({ chunkGroups }: StyleGraph): Sheet[] => [
  ...new Set(withoutSelfContained(chunkGroups).flatMap(sheetsOf)),
];

/** Why a sheet is in no bundle, or why some pages keep a copy of one that is. */
export interface SheetReason {
  cause:
    | NonNullable<Sheet['bailoutReason']>
    | 'beside-fixed'
    | 'shared-file'
    | 'layer-order'
    | 'gain'
    | 'order'
    | 'copies'
    | 'frozen'
    | 'few-pages';
  pages: string[];
}

export interface CascadeChange {
  page: string;
  gained: Sheet[];
  /** Each pair in its new order. */
  swapped: [Sheet, Sheet][];
}

/** A sheet that a frozen bundle should have and lacks, or the reverse. */
export interface StaleSheet {
  bundle: string;
  key: string;
  isNew: boolean;
}

export interface StylePlan {
  /** Lightest first. */
  bundles: StyleBundle[];
  linksByChunkGroup: Map<StyleChunkGroup, StyleLink[]>;
  leftOut: Map<Sheet, SheetReason>;
  changes: CascadeChange[];
  staleSheets: StaleSheet[];
}

/** Why some or all stylesheets are left alone. */
export type UnsupportedStyles =
  'style-loader' | 'native' | 'other-extractor' | 'one-name' | 'known-names';
