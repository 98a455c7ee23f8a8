const fs = require('node:fs');
const path = require('node:path');
const { addBuild } = require('../../../../lib/features/patches/file-history');
const { ReleasesFolder } = require('../../../../lib/features/patches/releases');
const { damagedJson, expectReadOrRefused } = require('../../../support/damage');
const { fileWriter, fixture } = require('../../../support/files');

const write = fileWriter('index.json');
const storeWith = (index) => new ReleasesFolder(path.dirname(write(index)));

test('a version 1 index is written again with the same bytes', () => {
  const text = fixture('releases-v1/index.json');
  const store = storeWith(text);
  const history = store.readHistory();
  const file = write('');
  store.write(history, new Map(), false);
  expect(fs.readFileSync(file, 'utf8')).toBe(text);
});

test('whatever the damage, the releases are refused, or read and then age out', async () => {
  const other = (n) => new Map([['b', { current: { name: `b${n}`, sha256: '' }, deployed: [] }]]);
  await expectReadOrRefused(
    damagedJson(fixture('releases-v1/index.json')),
    400,
    (content) => storeWith(content).readHistory(),
    (history) => {
      const later = [1, 2].reduce((each, n) => addBuild(each, other(n), 1), history);
      expect([...later.keys()]).toEqual(['b']);
    },
  );
});

test('a stored patch that was cut to nothing is not taken for one that saves nothing', () => {
  const root = path.dirname(fileWriter('index.json')(''));
  const store = new ReleasesFolder(root);
  store.write(new Map(), new Map([['a.patch', Buffer.alloc(0)]]), false);
  expect(store.readPatch('a.patch')).toHaveLength(0);
  fs.truncateSync(path.join(root, 'files/a.patch'));
  expect(store.readPatch('a.patch')).toBeUndefined();
});
