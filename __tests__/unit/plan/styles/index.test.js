const fc = require('fast-check');
const { toRecord } = require('../../../../lib/plan/record');
const { planOptions } = require('../../../support/plan-graph');
const { assertProperty, listOf, mostly } = require('../../../support/plan-random');
const { buildStyleGraph, planSheets } = require('../../../support/plan-styles');

const [GRID, DATES, OWN] = ['grid/a.css', 'dates/a.css', './own.css'];
const keysIn = (sheets) => sheets.map(({ key }) => key);
const sheetsByGroup = ({ bundles }) =>
  Object.fromEntries(bundles.map(({ group, sheets }) => [group, keysIn(sheets)]));
const planOf = (spec, options) => planSheets(buildStyleGraph(spec), options);

describe('safe', () => {
  test.each([
    [10, [GRID]],
    [5000, [GRID, DATES]],
  ])("the essay's example, where dates has %d bytes, shares %j", (bytes, expected) => {
    const ten = [...Array(10).keys()].map((at) => [`page${at}`, [GRID, DATES, `./${at}.css`]]);
    const files = { ...Object.fromEntries(ten), other: [GRID] };
    const plan = planOf({ files, sheets: { [DATES]: { bytes } } });
    expect(sheetsByGroup(plan)).toEqual({ styles: expected });
  });

  test('a page with another order keeps its copies, and the plan says so', () => {
    const plan = planOf({ files: { a: [GRID, DATES], b: [GRID, DATES], c: [DATES, GRID] } });
    expect(sheetsByGroup(plan)).toEqual({ styles: [GRID, DATES] });
    expect([...plan.leftOut.values()]).toEqual(Array(2).fill({ cause: 'copies', pages: ['c'] }));
  });

  test.each([
    [1000, {}],
    [20_000, { styles: [GRID] }],
  ])('a sheet of %d bytes in the middle of a file gives %j', (bytes, expected) => {
    const files = { a: ['./1.css', GRID], b: ['./2.css', GRID] };
    expect(sheetsByGroup(planOf({ files, sheets: { [GRID]: { bytes } } }))).toEqual(expected);
  });

  test('the previous bundle stays while it serves at least half as many pages as a new one', () => {
    const before = buildStyleGraph({ files: { a: [GRID, DATES], b: [GRID, DATES] } });
    const made = { scripts: [], styles: planSheets(before).bundles, css: 'safe' };
    const previous = toRecord(made, before.site, planOptions().settings);
    const files = { a: [GRID, DATES], b: [DATES, GRID], c: [DATES, GRID] };
    expect(sheetsByGroup(planOf({ files }))).toEqual({ styles: [DATES, GRID] });
    expect(sheetsByGroup(planOf({ files }, { previous }))).toEqual({ styles: [GRID, DATES] });
  });

  test("never changes a page's order of sheets", () => {
    const KEYS = [GRID, DATES, 'forms/a.css', OWN, './more.css'];
    // Most files keep one order, as on a real site.
    const anyFile = fc.oneof(fc.subarray(KEYS), fc.subarray(KEYS), fc.shuffledSubarray(KEYS));
    const anySheet = fc.record({
      bytes: fc.constantFrom(20_000, 1000),
      hasLayers: mostly(false, true),
      bailoutReason: fc.oneof(
        { arbitrary: fc.constant(undefined), weight: 15 },
        fc.constant('relative-url'),
      ),
    });
    const anyEntry = fc.record({ sheets: anyFile, linksCommon: mostly(false, true) });
    const anySpec = fc
      .record({
        entries: listOf(anyEntry, 3, 6),
        common: fc.subarray(KEYS, { maxLength: 2 }),
        sheets: fc.record(Object.fromEntries(KEYS.map((key) => [key, anySheet]))),
        selfContained: mostly([], ['e2']),
        pages: fc.constantFrom(
          {},
          { both: ['e0', 'e1'] },
          { all: ['e0', 'e1', 'e2'], one: ['e1'] },
        ),
      })
      .map(({ entries, common, ...rest }) => {
        const spec = { ...rest, files: { common }, entries: {} };
        entries.forEach(({ sheets, linksCommon }, at) => {
          spec.files[`e${at}`] = sheets.filter((key) => !linksCommon || !common.includes(key));
          spec.entries[`e${at}`] = linksCommon ? ['common', `e${at}`] : [`e${at}`];
        });
        return spec;
      });

    /** A sheet's last copy decides which rules win, and its first copy the order of layers. */
    const orderOf = (links) => {
      const sheets = [...new Set(links)].flatMap((link) => link.sheets);
      return {
        rules: keysIn(sheets.filter((sheet, at) => at === sheets.lastIndexOf(sheet))),
        layers: keysIn([...new Set(sheets)].filter(({ hasLayers }) => hasLayers)),
      };
    };
    assertProperty([anySpec, fc.constantFrom('shared', 'all', 'adaptive')], (spec, profile) => {
      const graph = buildStyleGraph(spec);
      const { bundles, linksByChunkGroup, changes } = planSheets(graph, { settings: { profile } });
      for (const { chunkGroups } of graph.pages) {
        const links = chunkGroups.flatMap((each) => linksByChunkGroup.get(each));
        expect(orderOf(links)).toEqual(orderOf(chunkGroups.flatMap(({ files }) => files)));
      }
      expect(changes).toEqual([]);
      return bundles.length > 0;
    });
  });
});

test.each([
  ['libraries', { styles: [GRID, DATES] }],
  ['merge', { styles: [GRID, DATES, OWN] }],
  [false, {}],
])('css: %j follows the order of most pages', (css, expected) => {
  const files = { a: [GRID, DATES, OWN], b: [GRID, DATES, OWN], c: [DATES, GRID] };
  expect(sheetsByGroup(planOf({ files }, { css }))).toEqual(expected);
});

test("css: 'libraries' reports each page that gains a sheet or has two swapped", () => {
  const files = { a: [GRID, DATES], b: [GRID, DATES], swaps: [DATES, GRID], gains: [GRID] };
  const { changes } = planOf({ files }, { css: 'libraries' });
  expect(changes).toMatchObject([
    { page: 'swaps', gained: [], swapped: [[{ key: GRID }, { key: DATES }]] },
    { page: 'gains', gained: [{ key: DATES }], swapped: [] },
  ]);
});

test('a theme has a bundle even if one page imports it', () => {
  const plan = planOf({ files: { a: [OWN] }, sheets: { [OWN]: { mark: { theme: 'dark' } } } });
  expect(sheetsByGroup(plan)).toEqual({ 'theme-dark': [OWN] });
});

test('a sheet that a frozen theme lacks is reported', () => {
  const dark = { mark: { theme: 'dark' } };
  const spec = { files: { a: [OWN, './new.css'] }, sheets: { [OWN]: dark, './new.css': dark } };
  const { staleSheets } = planOf(spec, { frozen: new Map([['theme-dark', [OWN]]]) });
  expect(staleSheets).toEqual([{ bundle: 'core-theme-dark', key: './new.css', isNew: true }]);
});
