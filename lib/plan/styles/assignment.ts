import { byWeight, parseGroup, THEME } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import {
  isBundle,
  type FilePiece,
  type Sheet,
  type StyleBundle,
  type StyleChunkGroup,
  type StyledPage,
  type StyleFile,
  type StyleLink,
} from './types';

export interface AssignmentOptions {
  themes: Config['themes'];
  /**
   * If given, bundles are linked by weight, after these sheets and before all others. If not, each
   * is linked where its sheets were.
   */
  leadingSheets?: ReadonlySet<Sheet>;
}

/** Whether a page links it only with a theme or for a medium. */
export const isConditional = ({ group, media }: StyleBundle): boolean =>
  parseGroup(group).group === THEME || media !== undefined;

export const isTheme = (link: StyleLink): link is StyleBundle =>
  isBundle(link) && parseGroup(link.group).group === THEME;

/** What each entry and lazy import links, once bundles have replaced some of their sheets. */
export class SheetAssignment {
  private readonly bundlesBySheet: Map<Sheet, StyleBundle>;
  private readonly piecesByFile = new Map<StyleFile, StyleLink[]>();
  private readonly copiesByFile = new Map<StyleFile, FilePiece>();
  private readonly linksByChunkGroup = new Map<StyleChunkGroup, StyleLink[]>();

  constructor(
    readonly bundles: StyleBundle[],
    private readonly options: AssignmentOptions,
  ) {
    this.bundlesBySheet = new Map(bundles.flatMap((each) => each.sheets.map((s) => [s, each])));
  }

  with(bundle: StyleBundle): SheetAssignment {
    return new SheetAssignment([...this.bundles, bundle], this.options);
  }

  /** The bundle that replaces this file's copy of the sheet. */
  bundleReplacing(sheet: Sheet, file: StyleFile): StyleBundle | undefined {
    const bundle = this.bundlesBySheet.get(sheet);
    return bundle?.files.has(file) ? bundle : undefined;
  }

  linksOf(chunkGroup: StyleChunkGroup): StyleLink[] {
    let links = this.linksByChunkGroup.get(chunkGroup);
    if (!links) this.linksByChunkGroup.set(chunkGroup, (links = this.link(chunkGroup)));
    return links;
  }

  /** The page's sheets, in the order in which a browser reads them. */
  cascadeOf({ chunkGroups }: StyledPage): Sheet[] {
    const links = [...new Set(chunkGroups.flatMap((chunkGroup) => this.linksOf(chunkGroup)))];
    const theme = links.find(isTheme);
    return links.flatMap((link) => (isTheme(link) && link !== theme ? [] : link.sheets));
  }

  private link(chunkGroup: StyleChunkGroup): StyleLink[] {
    if (chunkGroup.isSelfContained) return chunkGroup.files.map((file) => this.wholeOf(file));
    const pieces = chunkGroup.files.flatMap((file) => this.piecesOf(file));
    const links = [
      ...new Set([...this.bundles.filter(({ chunkGroups }) => chunkGroups), ...pieces]),
    ].filter((link) => !isBundle(link) || (link.chunkGroups?.has(chunkGroup) ?? true));
    const needed = chunkGroup.entry ? this.withoutRepeats(links, chunkGroup) : links;

    if (!this.options.leadingSheets) return needed;
    const leading = needed.filter((link) => !isBundle(link) && this.isLeading(link));
    return [...new Set([...leading, ...needed.filter(isBundle).sort(byWeight), ...needed])];
  }

  private isLeading({ sheets }: FilePiece): boolean {
    return sheets.some((sheet) => this.options.leadingSheets?.has(sheet));
  }

  /** An entry links no bundle that it inherits, and one theme at most. */
  private withoutRepeats(links: StyleLink[], { parents, entry }: StyleChunkGroup): StyleLink[] {
    const inherited = parents.flatMap((parent) => this.linksOf(parent)).filter(isBundle);
    const themes = links.filter(isTheme);
    const isChosen = ({ group }: StyleBundle): boolean | undefined =>
      this.options.themes[parseGroup(group).variant ?? '']?.entries?.includes(entry?.name ?? '');
    const theme = inherited.find(isTheme) ?? themes.find(isChosen) ?? themes[0];
    return links.filter(
      (link) =>
        !isBundle(link) || (!inherited.includes(link) && (!isTheme(link) || link === theme)),
    );
  }

  private wholeOf(file: StyleFile): StyleLink {
    const [first] = this.piecesOf(file);
    if (first && !isBundle(first) && first.staysInFile) return first;
    const copy = this.copiesByFile.get(file) ?? {
      sheets: file.sheets,
      from: file,
      staysInFile: false,
    };
    this.copiesByFile.set(file, copy);
    return copy;
  }

  private piecesOf(file: StyleFile): StyleLink[] {
    let pieces = this.piecesByFile.get(file);
    if (!pieces) this.piecesByFile.set(file, (pieces = this.split(file)));
    return pieces;
  }

  private split(file: StyleFile): StyleLink[] {
    const { leadingSheets } = this.options;
    const pieceOf = (sheets: Sheet[]): FilePiece => ({ sheets, from: file, staysInFile: false });
    const pieces: StyleLink[] = [];
    if (leadingSheets) {
      const kept = file.sheets.filter((sheet) => !this.bundleReplacing(sheet, file));
      const runs = [true, false].map((leading) =>
        kept.filter((s) => leadingSheets.has(s) === leading),
      );
      pieces.push(...file.sheets.flatMap((sheet) => this.bundleReplacing(sheet, file) ?? []));
      pieces.push(...runs.filter((run) => run.length > 0).map(pieceOf));
    } else {
      const seen = new Set<StyleBundle>();
      for (const sheet of file.sheets) {
        const [replacement, last] = [this.bundleReplacing(sheet, file), pieces.at(-1)];
        if (replacement && !seen.has(replacement)) pieces.push(replacement);
        if (replacement) seen.add(replacement);
        else if (last && !isBundle(last)) last.sheets.push(sheet);
        else pieces.push(pieceOf([sheet]));
      }
    }

    // Every chunk group that links a file gets what stays in it. Self-contained code gets a full
    // copy instead, so if it links a file that is split, no piece stays there.
    const last = pieces.findLast(
      (piece): piece is FilePiece => !isBundle(piece) && !this.isLeading(piece),
    );
    if (last)
      last.staysInFile = pieces.length === 1 || !file.chunkGroups.some((l) => l.isSelfContained);
    return pieces;
  }
}
