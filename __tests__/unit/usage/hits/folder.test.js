const fs = require('node:fs');
const path = require('node:path');
const { HitsFolder } = require('../../../../lib/usage/hits/folder');
const { damagedJson, expectReadOrRefused } = require('../../../support/damage');
const { fileWriter, fixture } = require('../../../support/files');

const write = fileWriter('browsing/hits.json');
const folderWith = (hits) => new HitsFolder(path.join(write(hits), '../..'));

test('version 1 hits are written again with the same bytes', () => {
  const text = fixture('hits-v1.json');
  const folder = folderWith(JSON.stringify(JSON.parse(text)));
  folder.updateHits(() => {});
  expect(fs.readFileSync(folder.hitsFile, 'utf8')).toBe(text);
});

test('whatever the damage, the hits are refused, or read with no line lost', async () => {
  await expectReadOrRefused(
    damagedJson(fixture('hits-v1.json')),
    400,
    (content) => folderWith(content).readHits(),
    (hits, content) => {
      if (typeof content === 'string') expect(hits.size).toBe(JSON.parse(content).pages.length);
    },
  );
});
