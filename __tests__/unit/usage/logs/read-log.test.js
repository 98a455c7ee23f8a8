const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { formatState, parseState } = require('../../../../lib/state/format');
const { emptyState } = require('../../../../lib/state/types');
const { applyTraffic, learnTraffic } = require('../../../../lib/usage/logs');
const { summarise } = require('../../../../lib/usage/logs/summary');
const { changedBytes, editedJson, expectReadOrRefused } = require('../../../support/damage');
const { siteEntriesOf } = require('../../../support/learning');
const { DAY, WITHOUT_REFERRERS, WRITERS } = require('../../../support/logs');

function expectSavable(state) {
  const text = formatState(state);
  expect(formatState(parseState(text, 'saved'))).toBe(text);
}

test('whatever the damage, a log in any format is refused, or its views can be saved', async () => {
  const routes = { '/': 'home', '/cart': 'cart' };
  const siteEntries = siteEntriesOf({ routes });
  const logs = [
    ...Object.values({ ...WRITERS, ...WITHOUT_REFERRERS }).map((write) => write(DAY.slice(0, 6))),
    'url,views\n/,"1,200"\n/cart,3\n',
    'Report\n\nPage\tViews\tUsers\n/\t12\t3\n/cart\t4\t1\n',
  ];
  const withEditedLine = (log) => editedJson(log.split('\n')[0]).map((line) => `${log}${line}\n`);
  const contents = fc.oneof(
    fc.oneof(...logs.map(changedBytes)),
    fc.oneof(...logs.filter((log) => log.startsWith('{')).map(withEditedLine)),
    changedBytes(gzipSync(logs[0])),
  );
  const learn = async (content) => {
    const state = emptyState();
    async function* open() {
      yield Buffer.from(content);
    }
    const imported = await learnTraffic(
      { logs: [{ name: 'log', open }] },
      siteEntries,
      state.traffic,
    );
    applyTraffic(imported, state.traffic);
    summarise(imported);
    return state;
  };
  await expectReadOrRefused(contents, 400, learn, expectSavable);

  for (const status of ['{"toString":0}', '[200]', 'true']) {
    const { traffic } = await learn(`{"uri":"/"}\n{"uri":"/","status":${status}}`);
    expect([...traffic.sources.values()]).toMatchObject([{ lines: 1 }]);
  }
});
