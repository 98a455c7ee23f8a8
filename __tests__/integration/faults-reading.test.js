const fc = require('fast-check');
const { parseState } = require('../../dist/state/format');
const {
  OURS,
  changedBytes,
  editedJson,
  expectReadOrRefused,
  sealed,
  search,
} = require('../support/damage');
const { STORE, bypass } = require('../support/frozen');
const { fixture, siteWithStore } = require('../support/stored-shop');
const { repositoryIn } = require('../support/writers');

const INDEX = `${STORE}/index.json`;
const STATES = ['', '-styles', '-usage', '-choices'].map((kind) => fixture(`state-v1${kind}.json`));
/** webpack's own words, for an index that leaves out an export. */
const MISSING_EXPORT = /^export .* was not found in/;

describe('whatever the damage, it is read or refused', () => {
  test('the frozen index, even under a new checksum', async () => {
    const site = siteWithStore();
    const text = site.read(INDEX);
    await expectReadOrRefused(
      fc.oneof(editedJson(text).map(sealed), changedBytes(text)),
      400,
      (content) => repositoryIn(site.write({ [INDEX]: content }).root).read(),
    );
  });
});

describe('an edit that passes the reader builds, or ends in a message of ours', () => {
  const passing = (contents, read) =>
    contents.filter((content) => {
      try {
        return read(content);
      } catch {
        return false;
      }
    });
  // Shrinking would take hundreds of builds.
  const assert = (property) => fc.assert(property, { ...search(6), endOnFailure: true });
  const foreign = ({ errors, warnings }) =>
    [...errors, ...warnings].filter((each) => !OURS.test(each) && !MISSING_EXPORT.test(each));

  test('in the state', async () => {
    const site = siteWithStore();
    const texts = [site.read('core-library.json'), ...STATES];
    const states = passing(fc.oneof(...texts.map(editedJson)), (text) => parseState(text, ''));
    const settings = fc.record({
      mode: fc.constantFrom('learn', 'manual'),
      profile: fc.constantFrom('adaptive', 'all'),
    });
    await assert(
      fc.asyncProperty(states, settings, async (state, options) => {
        site.write({ 'core-library.json': state, dist: null });
        expect(foreign(await site.attempt({ ...options, report: 'report.json' }))).toEqual([]);
      }),
    );
  });

  test('in the frozen index', async () => {
    const site = siteWithStore();
    const read = (text) => repositoryIn(site.write({ [INDEX]: text }).root).read();
    const indexes = passing(editedJson(site.read(INDEX)).map(sealed), read);
    await assert(
      fc.asyncProperty(indexes, fc.constantFrom('ignore', 'error'), async (index, onStale) => {
        site.write({ [INDEX]: index, dist: null });
        const options = { profile: 'all', onStale, report: 'report.json' };
        expect(foreign(await bypass(site, options))).toEqual([]);
      }),
    );
  });
});
