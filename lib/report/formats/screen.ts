/** Lays out text for a terminal of 80 columns. */
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { printable } from '../../shared/words';
import type { Cell, Table } from './outline';

const WIDTH = 80;
const [INDENT, GAP] = ['  ', '  '];
/** Replaces a space that must not break. It is a private-use character, one column wide. */
const NO_BREAK = '\uf8fe';
const CODES = { bold: [1, 22], dim: [2, 22], good: [32, 39], bad: [33, 39] };

export class Screen {
  constructor(private readonly hasColour: boolean) {}

  paint(style: keyof typeof CODES, text: string): string {
    const [on, off] = CODES[style];
    return this.hasColour && text ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  }

  /** `lead` starts the first line, and the other lines are indented by its length. */
  paragraph(text: string, lead = '', style?: keyof typeof CODES): string[] {
    return wrapped(text, WIDTH - lead.length).map(
      (line, at) =>
        (at === 0 ? lead : ' '.repeat(lead.length)) + (style ? this.paint(style, line) : line),
    );
  }

  /** A cell that is too wide is wrapped, not cut, since two long names may differ anywhere. */
  table({ heads, rows }: Table): string[] {
    const all: Cell[][] = [heads.map((head) => head.replace(/^>/, '')), ...rows];
    const widths = heads.map((_, at) =>
      all.reduce((most, row) => Math.max(most, stringWidth(printable(textOf(row[at] ?? '')))), 0),
    );
    const room = WIDTH - INDENT.length - GAP.length * (heads.length - 1);
    for (let excess = widths.reduce((a, b) => a + b) - room; excess > 0; excess--) {
      widths[widths.indexOf(Math.max(...widths))]!--;
    }

    return all.flatMap((row, position) => {
      const cells = row.map((cell, at) => wrapped(textOf(cell), widths[at]!));
      return Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, line) => {
        const parts = row.map((cell, at) => {
          const text = cells[at]?.[line] ?? '';
          const style =
            position === 0 ? 'dim' : typeof cell === 'object' && 'tone' in cell && cell.tone;
          const [painted, padding] = [
            style ? this.paint(style, text) : text,
            ' '.repeat(Math.max(0, widths[at]! - stringWidth(text))),
          ];
          return heads[at]?.startsWith('>') ? padding + painted : painted + padding;
        });
        return (INDENT + parts.join(GAP)).trimEnd();
      });
    });
  }
}

function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return 'text' in cell ? cell.text : cell.name + (cell.after ? ` (${cell.after})` : '');
}

function wrapped(text: string, width: number): string[] {
  const safe = printable(text);
  if (stringWidth(safe) <= width) return [safe];
  // A number stays with its unit.
  const unbreakable = safe.replace(/(?<=\d) (?=k?B\b|%)/g, NO_BREAK);
  return wrapAnsi(unbreakable, width, { hard: true }).replaceAll(NO_BREAK, ' ').split('\n');
}
