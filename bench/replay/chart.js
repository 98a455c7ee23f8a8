// The README's chart: a bar for each contender, with its bytes and its requests.
const { costOf, meanOf } = require('./visitors');

const [WIDTH, LEFT, RIGHT, TOP, ROW, BAR] = [720, 216, 50, 74, 26, 17];
const TITLE = 'What a visit of three pages costs on a twin of fec.gov, in kB';
const COLOURS = { peer: ['#6e7781', '#c3c9d0'], adaptive: ['#0b62c4', '#9cc7f5'] };

const text = (x, y, words, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${words.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;
const box = (x, y, width, height, fill) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;

function drawChart(contenders) {
  const sorted = contenders.toSorted((a, b) => costOf(b) - costOf(a));
  const scaled = (bytes) => Math.round((bytes / costOf(sorted[0])) * (WIDTH - LEFT - RIGHT));
  const height = TOP + sorted.length * ROW + 8;
  const bars = sorted.flatMap((each, row) => {
    const y = TOP + row * ROW;
    const [dark, light] = each.isAdaptive ? COLOURS.adaptive : COLOURS.peer;
    const weight = each.isAdaptive ? 'font-weight="bold"' : '';
    return [
      text(LEFT - 8, y + 13, each.name, `text-anchor="end" ${weight}`),
      box(LEFT, y, scaled(costOf(each)), BAR, light),
      box(LEFT, y, scaled(meanOf(each).bytes), BAR, dark),
      text(LEFT + scaled(costOf(each)) + 6, y + 13, (costOf(each) / 1000).toFixed(0), weight),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img" font-family="sans-serif" font-size="12" fill="#1f2328">`,
    `<title>${TITLE}</title>`,
    // A page with a dark theme would swallow the text.
    box(0, 0, WIDTH, height, '#fff'),
    text(16, 26, TITLE, 'font-size="15" font-weight="bold"'),
    box(LEFT, 44, 12, 12, COLOURS.peer[0]),
    text(LEFT + 18, 54, 'gzipped scripts'),
    box(LEFT + 130, 44, 12, 12, COLOURS.peer[1]),
    text(LEFT + 148, 54, 'requests, at 10 kB each'),
    ...bars,
    '</svg>\n',
  ].join('\n');
}

module.exports = { drawChart };
