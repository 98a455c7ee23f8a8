const { readFrozenList } = require('../../../../lib/state/store/frozen-list');
const { changedBytes, expectReadOrRefused } = require('../../../support/damage');
const { fileWriter, fixture } = require('../../../support/files');

test('whatever the damage, the list never loses its only name unnoticed', async () => {
  const write = fileWriter('list');
  const text = fixture('store-v1/core-library.frozen');
  const read = (content) => readFrozenList(write(content));
  await expectReadOrRefused(changedBytes(text), 200, read, (names) => expect(names.size).toBe(1));
  for (let length = 0; length < text.trimEnd().length; length++) {
    expect(() => read(text.slice(0, length))).toThrow(/STORE_DAMAGED.*cut short/);
  }
  const conflict = '<<<<<<< HEAD\n-a-production\n=======\nb%20c-none\n>>>>>>> theirs\n';
  expect([...read(conflict)]).toEqual(['-a-production', 'b%20c-none']);
});
