import { formatNumber } from '../../shared/words';
import { splitReport } from '../model/builds';
import type { Report } from '../model/types';
import { outlineOf } from './outline';
import { Screen } from './screen';

const ROWS = 15;

export function toText(
  report: Report,
  { hasColour, isWhole }: { hasColour: boolean; isWhole: boolean },
): string {
  const screen = new Screen(hasColour);
  const blocks = splitReport(report).flatMap((part) => {
    const { summary, sections } = outlineOf(part, isWhole ? Infinity : ROWS);
    return [
      [
        ...screen.paragraph(`Core library report: ${part.build.name}`, '', 'bold'),
        ...summary.flatMap((line) => screen.paragraph(line)),
      ],
      ...sections.map(({ title, table, more, items = [], remarks = [] }) => [
        screen.paint('bold', title),
        ...(table ? screen.table(table) : []),
        ...(more > 0 ? [`  and ${formatNumber(more)} more: core-library report --all`] : []),
        ...items.flatMap((item) => screen.paragraph(item, '  - ')),
        ...(table && remarks.length > 0 ? [''] : []),
        ...remarks.flatMap((remark) => screen.paragraph(remark, '  ', table && 'dim')),
      ]),
    ];
  });
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
