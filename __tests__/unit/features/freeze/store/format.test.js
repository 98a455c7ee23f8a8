const {
  checksumOf,
  formatIndex,
  parseIndex,
} = require('../../../../../lib/features/freeze/store/format');
const { sealed } = require('../../../../support/damage');
const { fixture } = require('../../../../support/files');

const INDEX = fixture('store-v1/.core-library/frozen/main-production/index.json');
const parse = (text) => parseIndex(text, { folder: 'store', damaged: Error });

test('a version 1 index is written again with the same bytes', () => {
  expect(formatIndex(parse(INDEX).frozen)).toBe(INDEX);
});

test('fields have plain names in the code, and their released names in the file', () => {
  const stored = JSON.parse(INDEX);
  const address = { issuer: './src/a.js', category: 'esm', request: 'logo' };
  stored.outsiders.push({ key: 'logo', plainKey: 'logo', address });
  stored.twins.push('copy');
  stored.askedInVain.push(['barrel', ['name']]);
  stored.modules[0] = { isThawed: true, ...stored.modules[0] };
  const text = sealed(JSON.stringify(stored));

  const { frozen, checksum } = parse(text);
  expect(frozen).toMatchObject({
    externalDependencies: stored.outsiders,
    duplicateModules: stored.twins,
    unusedReexports: stored.askedInVain,
    entryRequests: stored.entrances,
  });
  expect(frozen.modules[0].isCompiledNormally).toBe(true);
  expect(checksumOf(frozen)).toBe(checksum);
  expect(JSON.stringify(JSON.parse(formatIndex(frozen)))).toBe(text);
});

test("a field in the file that has the code's name does not replace the checked one", () => {
  const text = sealed(JSON.stringify({ ...JSON.parse(INDEX), duplicateModules: 7 }));
  expect(parse(text).frozen.duplicateModules).toEqual([]);
});

test.each([
  ['modules[0].edges[0].to names what the index lacks', '"to":"scales', '"to":"other'],
  ['modules[0].edges[0].block names what the index lacks', '"order":1', '"block":0'],
  ['modules[0].bundle names what the index lacks', '"bundle":"core-lib', '"bundle":"lib'],
  ['bundles[1].sheets[0] names what the index lacks', '"sheets":["grid', '"sheets":["other'],
  ['packages[0].route must be names of packages', '"route":["charts"]', '"route":[]'],
  ['replays[0].emitted[0].info.contenthash must be', /"contenthash":"\w+"/, '"contenthash":9'],
  ['twins is missing', '"twins": [],', ''],
  ['inputs[22][1] must be a request', '"[\\"scales', '"[scales'],
])('a frozen index under a new checksum is refused if %s', (cause, from, to) => {
  expect(() => parse(sealed(INDEX.replace(from, to)))).toThrow(`in its index, ${cause}`);
});

test('a frozen index that is nested without end is refused', () => {
  const text = `{"version":1,"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`;
  expect(() => parse(text)).toThrow('its index was edited');
});
