/** GitHub's Markdown, for a comment on a pull request. */
import { formatNumber, printable } from '../../shared/words';
import { splitReport } from '../model/builds';
import type { Report } from '../model/types';
import { outlineOf, type Cell, type Section, type Table } from './outline';

/** A comment may have 65,536 characters. */
const ROWS = 30;
/** A reviewer seldom needs these, so they start closed. */
const FOLDED = ['Libraries', 'Orphans'];

export function toMarkdown(report: Report, { isWhole = false } = {}): string {
  const blocks = splitReport(report).flatMap((part) => {
    const { summary, sections } = outlineOf(part, isWhole ? Infinity : ROWS);
    return [
      `## Core library report: ${code(part.build.name)}`,
      prose(summary.join(' ')),
      ...sections.flatMap(blocksOf),
    ];
  });
  return `${blocks.join('\n\n')}\n`;
}

function blocksOf({ title, table, more, items = [], remarks = [] }: Section): string[] {
  const body = [
    table ? tableOf(table) : '',
    more > 0 ? `And ${formatNumber(more)} more.` : '',
    items.map((item) => `- ${prose(item)}`).join('\n'),
    ...remarks.map(prose),
  ].filter(Boolean);
  const amount = formatNumber((table?.rows.length ?? 0) + more);
  return FOLDED.includes(title)
    ? [`<details><summary>${title} (${amount})</summary>`, ...body, '</details>']
    : [`### ${title}`, ...body];
}

function tableOf({ heads, rows }: Table): string {
  const lines = [
    heads.map((head) => head.replace(/^>/, '')),
    heads.map((head) => (head.startsWith('>') ? '--:' : ':--')),
    ...rows.map((row) => row.map(cellOf)),
  ];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function cellOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if ('name' in cell) return code(cell.name) + (cell.after ? ` (${cell.after})` : '');
  return cell.tone === 'bad' ? `**${cell.text}**` : cell.text;
}

/** Escaping would not do: GitHub links `@scope/name` and `#1` in any text but code. */
function code(text: string): string {
  const shown = printable(text);
  if (/^[^`|\\\s]([^`|\\]*[^`|\\\s])?$/.test(shown)) return `\`${shown}\``;
  return `<code>${shown.replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</code>`;
}

const PLAIN_WORD = /^(?!www\.)[\p{L}\p{N}]+([.,'’-][\p{L}\p{N}]+)*$|^[%→/]$|^[+-][\d.]+$/iu;

/**
 * Formats a sentence in which any word may be a user's name for something. All but plain words
 * become code.
 */
function prose(text: string): string {
  const set = printable(text).replace(/[^ ]+/g, (token) => {
    const [, before = '', word = '', after = ''] = /^([("']*)(.*?)([)"'.,:;]*)$/s.exec(token) ?? [];
    return word === '' || PLAIN_WORD.test(word) ? token : before + code(word) + after;
  });
  // Spaces, or a number and a dot, would start a block.
  return set.trim().replace(/^(\d+)([.)])/, '$1\\$2');
}
