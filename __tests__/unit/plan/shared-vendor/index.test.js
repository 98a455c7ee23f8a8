const { sharedVendorOf } = require('../../../../lib/plan/shared-vendor');
const { withSharedVendor } = require('../../../../lib/plan/shared-vendor/bundles');
const { findNeeds, mergeNeedsIfChunkStays } = require('../../../../lib/plan/shared-vendor/needs');
const { buildGraph, planOptions, planSite } = require('../../../support/plan-graph');

const [DEBOUNCE, THROTTLE] = ['lodash/debounce.js', 'lodash/throttle.js'];
const use = (to, ...paths) => ({ to, paths });

function needsOf(folder, entries) {
  const modules = { [THROTTLE]: { imports: [use(DEBOUNCE, 'default')] } };
  const site = buildGraph({ entries, modules });
  return findNeeds(site, planSite(site).plan, { settings: planOptions().settings, folder });
}

const blog = needsOf('blog', { a: [use(THROTTLE, 'default')], b: [THROTTLE] });
const shop = needsOf('shop', { a: [use(DEBOUNCE, 'default')], b: [] });

test("the essay's example: the chunk exposes what another build uses on one page", () => {
  expect([...sharedVendorOf([blog]).exports.keys()]).toEqual([THROTTLE]);
  expect(sharedVendorOf([blog, shop])).toEqual({
    group: 'libraries',
    modules: new Set([DEBOUNCE, THROTTLE]),
    exports: new Map([DEBOUNCE, THROTTLE].map((key) => [key, new Set(['default'])])),
  });
  expect(sharedVendorOf([shop, blog])).toEqual(sharedVendorOf([blog, shop]));
});

test('a library reaches minPages with one page in each of two builds, with its imports', () => {
  const onePage = (folder) => needsOf(folder, { a: [THROTTLE] });
  const modulesOf = (...folders) => sharedVendorOf(folders.map(onePage)).modules;
  expect(modulesOf('blog', 'shop')).toEqual(new Set([DEBOUNCE, THROTTLE]));
  // One page, built twice.
  expect(modulesOf('shop', 'shop')).toEqual(new Set());
});

test('previous needs are kept only while the chunk stays the same', () => {
  const grownBy = (...a) => mergeNeedsIfChunkStays(shop, needsOf('shop', { a, b: [] }), [blog]);
  expect([...grownBy('other/a.js').unbundled.keys()]).toEqual([DEBOUNCE, 'other/a.js']);
  expect(grownBy(use(DEBOUNCE, 'cancel'))).toBeUndefined();
});

test("a module of the chunk leaves the build's other library bundles", () => {
  const second = { group: 'libraries-2', modules: new Set([DEBOUNCE, 'map/a.js']), exports: [] };
  const chunk = sharedVendorOf([blog]);
  const bundles = withSharedVendor({ bundles: new Map([['core-libraries-2', second]]) }, chunk);
  expect(bundles.get('core-libraries')).toBe(chunk);
  expect(bundles.get('core-libraries-2').modules).toEqual(new Set(['map/a.js']));
});
