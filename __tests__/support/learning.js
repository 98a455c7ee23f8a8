// Learns from the text of logs, with no config and no process. For the unit tier.
const { emptyState } = require('../../lib/state/types');
const { applyTraffic, learnTraffic } = require('../../lib/usage/logs');
const { SiteEntries } = require('../../lib/usage/logs/site-entries');
const { summarise } = require('../../lib/usage/logs/summary');

function siteEntriesOf({
  names = ['home', 'item', 'cart'],
  dependOn = {},
  template = '[name].[hash].js',
  ...options
} = {}) {
  const entries = names.map((name) => ({
    name,
    dependOn: dependOn[name] ?? [],
    files: [template.replace('[name]', name)],
  }));
  const defaults = { pages: {}, everyPage: [], excludeEntries: [], themes: {}, routes: {} };
  return new SiteEntries([
    { name: 'main', publicPath: '/static/', entries, options: { ...defaults, ...options } },
  ]);
}

/** Each text is one log. It arrives in pieces of `size` bytes. */
async function learn(
  texts,
  { size = 65_536, traffic = emptyState().traffic, hosts, ...site } = {},
) {
  const logs = [texts].flat().map((text, index) => ({
    name: `log${index}`,
    async *open() {
      const bytes = Buffer.from(text);
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    },
  }));
  const imported = await learnTraffic({ logs, hosts }, siteEntriesOf(site), traffic);
  applyTraffic(imported, traffic);
  return summarise(imported);
}

module.exports = { learn, siteEntriesOf };
