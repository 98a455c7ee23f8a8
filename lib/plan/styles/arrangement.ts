import { byWeight, parseGroup, THEME } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import {
  isBundle,
  type StyleLink,
  type StyleChunkGroup,
  type FilePiece,
  type Sheet,
} from './types';
import type { StyleBundle, StyledPage, StyleFile } from './types';

export interface AssignmentOptions {
  themes: Config['themes'];
  /**
   * If given, bundles are linked by weight, after these sheets and before all others. If not, each
   * is linked where its sheets were.
   */
  leads?: ReadonlySet<Sheet>;
}

/** Whether a page links it only with a theme or for a medium. */
export const isConditional = ({ group, media }: StyleBundle): boolean =>
  parseGroup(group).group === THEME || media !== undefined;

export const isTheme = (link: StyleLink): link is StyleBundle =>
  isBundle(link) && parseGroup(link.group).group === THEME;

/** What each entry and lazy import links, once some bundles have taken their sheets. */
export class SheetAssignment {
  private readonly bundlesBySheet: Map<Sheet, StyleBundle>;
  private readonly piecesByFile = new Map<StyleFile, StyleLink[]>();
  private readonly copiesByFile = new Map<StyleFile, FilePiece>();
  private readonly linksByChunkGroup = new Map<StyleChunkGroup, StyleLink[]>();

  constructor(
    readonly bundles: StyleBundle[],
    private readonly placing: AssignmentOptions,
  ) {
    this.bundlesBySheet = new Map(bundles.flatMap((each) => each.sheets.map((s) => [s, each])));
  }

  with(bundle: StyleBundle): SheetAssignment {
    return new SheetAssignment([...this.bundles, bundle], this.placing);
  }

  /** The bundle that takes this file's copy of the sheet. */
  takerOf(sheet: Sheet, file: StyleFile): StyleBundle | undefined {
    const bundle = this.bundlesBySheet.get(sheet);
    return bundle?.files.has(file) ? bundle : undefined;
  }

  linksOf(linker: StyleChunkGroup): StyleLink[] {
    let links = this.linksByChunkGroup.get(linker);
    if (!links) this.linksByChunkGroup.set(linker, (links = this.link(linker)));
    return links;
  }

  /** The page's sheets, in the order in which a browser reads them. */
  cascadeOf({ chunkGroups }: StyledPage): Sheet[] {
    const links = [...new Set(chunkGroups.flatMap((linker) => this.linksOf(linker)))];
    const theme = links.find(isTheme);
    return links.flatMap((link) => (isTheme(link) && link !== theme ? [] : link.sheets));
  }

  private link(linker: StyleChunkGroup): StyleLink[] {
    if (linker.isIsolated) return linker.files.map((file) => this.wholeOf(file));
    const pieces = linker.files.flatMap((file) => this.piecesOf(file));
    const links = [
      ...new Set([...this.bundles.filter(({ chunkGroups }) => chunkGroups), ...pieces]),
    ].filter((link) => !isBundle(link) || (link.chunkGroups?.has(linker) ?? true));
    const needed = linker.entry ? this.withoutRepeats(links, linker) : links;

    if (!this.placing.leads) return needed;
    const leading = needed.filter((link) => !isBundle(link) && this.leads(link));
    return [...new Set([...leading, ...needed.filter(isBundle).sort(byWeight), ...needed])];
  }

  private leads({ sheets }: FilePiece): boolean {
    return sheets.some((sheet) => this.placing.leads?.has(sheet));
  }

  /** An entry links no bundle that it inherits, and one theme at most. */
  private withoutRepeats(links: StyleLink[], { after, entry }: StyleChunkGroup): StyleLink[] {
    const inherited = after.flatMap((parent) => this.linksOf(parent)).filter(isBundle);
    const themes = links.filter(isTheme);
    const isChosen = ({ group }: StyleBundle): boolean | undefined =>
      this.placing.themes[parseGroup(group).variant ?? '']?.entries?.includes(entry?.name ?? '');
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
    if (!pieces) this.piecesByFile.set(file, (pieces = this.cut(file)));
    return pieces;
  }

  private cut(file: StyleFile): StyleLink[] {
    const { leads } = this.placing;
    const part = (sheets: Sheet[]): FilePiece => ({ sheets, from: file, staysInFile: false });
    const pieces: StyleLink[] = [];
    if (leads) {
      const kept = file.sheets.filter((sheet) => !this.takerOf(sheet, file));
      const runs = [true, false].map((leading) => kept.filter((s) => leads.has(s) === leading));
      pieces.push(...file.sheets.flatMap((sheet) => this.takerOf(sheet, file) ?? []));
      pieces.push(...runs.filter((run) => run.length > 0).map(part));
    } else {
      const seen = new Set<StyleBundle>();
      for (const sheet of file.sheets) {
        const [taker, last] = [this.takerOf(sheet, file), pieces.at(-1)];
        if (taker && !seen.has(taker)) pieces.push(taker);
        if (taker) seen.add(taker);
        else if (last && !isBundle(last)) last.sheets.push(sheet);
        else pieces.push(part([sheet]));
      }
    }

    // What stays in a file reaches all that link it, and self-contained code gets a copy of it all.
    const last = pieces.findLast(
      (piece): piece is FilePiece => !isBundle(piece) && !this.leads(piece),
    );
    if (last) last.staysInFile = pieces.length === 1 || !file.chunkGroups.some((l) => l.isIsolated);
    return pieces;
  }
}
