import { byWeight, parseGroup, THEME } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import { isBundle, type Link, type Linker, type Part, type Sheet } from './types';
import type { StyleBundle, StyledPage, StyleFile } from './types';

export interface Placing {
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

export const isTheme = (link: Link): link is StyleBundle =>
  isBundle(link) && parseGroup(link.group).group === THEME;

/** What each entry and lazy import links, once some bundles have taken their sheets. */
export class Arrangement {
  private readonly bundlesBySheet: Map<Sheet, StyleBundle>;
  private readonly piecesByFile = new Map<StyleFile, Link[]>();
  private readonly copiesByFile = new Map<StyleFile, Part>();
  private readonly linksByLinker = new Map<Linker, Link[]>();

  constructor(
    readonly bundles: StyleBundle[],
    private readonly placing: Placing,
  ) {
    this.bundlesBySheet = new Map(bundles.flatMap((each) => each.sheets.map((s) => [s, each])));
  }

  with(bundle: StyleBundle): Arrangement {
    return new Arrangement([...this.bundles, bundle], this.placing);
  }

  /** The bundle that takes this file's copy of the sheet. */
  takerOf(sheet: Sheet, file: StyleFile): StyleBundle | undefined {
    const bundle = this.bundlesBySheet.get(sheet);
    return bundle?.files.has(file) ? bundle : undefined;
  }

  linksOf(linker: Linker): Link[] {
    let links = this.linksByLinker.get(linker);
    if (!links) this.linksByLinker.set(linker, (links = this.link(linker)));
    return links;
  }

  /** The page's sheets, in the order in which a browser reads them. */
  cascadeOf({ linkers }: StyledPage): Sheet[] {
    const links = [...new Set(linkers.flatMap((linker) => this.linksOf(linker)))];
    const theme = links.find(isTheme);
    return links.flatMap((link) => (isTheme(link) && link !== theme ? [] : link.sheets));
  }

  private link(linker: Linker): Link[] {
    if (linker.isIsolated) return linker.files.map((file) => this.wholeOf(file));
    const pieces = linker.files.flatMap((file) => this.piecesOf(file));
    const links = [
      ...new Set([...this.bundles.filter(({ linkers }) => linkers), ...pieces]),
    ].filter((link) => !isBundle(link) || (link.linkers?.has(linker) ?? true));
    const needed = linker.entry ? this.withoutRepeats(links, linker) : links;

    if (!this.placing.leads) return needed;
    const leading = needed.filter((link) => !isBundle(link) && this.leads(link));
    return [...new Set([...leading, ...needed.filter(isBundle).sort(byWeight), ...needed])];
  }

  private leads({ sheets }: Part): boolean {
    return sheets.some((sheet) => this.placing.leads?.has(sheet));
  }

  /** An entry links no bundle that it inherits, and one theme at most. */
  private withoutRepeats(links: Link[], { after, entry }: Linker): Link[] {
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

  private wholeOf(file: StyleFile): Link {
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

  private piecesOf(file: StyleFile): Link[] {
    let pieces = this.piecesByFile.get(file);
    if (!pieces) this.piecesByFile.set(file, (pieces = this.cut(file)));
    return pieces;
  }

  private cut(file: StyleFile): Link[] {
    const { leads } = this.placing;
    const part = (sheets: Sheet[]): Part => ({ sheets, from: file, staysInFile: false });
    const pieces: Link[] = [];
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
    const last = pieces.findLast((piece): piece is Part => !isBundle(piece) && !this.leads(piece));
    if (last) last.staysInFile = pieces.length === 1 || !file.linkers.some((l) => l.isIsolated);
    return pieces;
  }
}
