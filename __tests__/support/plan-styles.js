// Makes the stylesheet planner's input with no bundler.
const { planStyles } = require('../../lib/plan/styles');
const { buildGraph, labelOf, planOptions } = require('./plan-graph');

/**
 * A `StyleGraph`. `files` has the keys of each CSS file's sheets, and `entries` the names of each
 * entry's files. Without `entries`, each file has an entry of its name. `sheets` has further fields
 * of a `Sheet`, by key.
 */
function buildStyleGraph({ files, entries, sheets = {}, selfContained = [], pages = {} }) {
  const namesByEntry = entries ?? Object.fromEntries(Object.keys(files).map((n) => [n, [n]]));
  const entryOf = (name) => [
    name,
    selfContained.includes(name) ? { selfContained: 'excluded' } : [],
  ];
  const site = buildGraph({
    entries: Object.fromEntries(Object.keys(namesByEntry).map(entryOf)),
    pages,
  });
  const usual = { mark: {}, bytes: 1000, isHoisted: false, hasLayers: false };
  const sheetsByKey = new Map(
    Object.values(files)
      .flat()
      .map((key) => [key, { key, packageLabel: labelOf(key), ...usual, ...sheets[key] }]),
  );
  const filesByName = new Map(
    Object.entries(files).map(([name, keys]) => [
      name,
      { sheets: keys.map((key) => sheetsByKey.get(key)), chunkGroups: [] },
    ]),
  );
  const chunkGroups = site.entries.map((entry) => ({
    entry,
    isSelfContained: Boolean(entry.selfContained),
    parents: [],
    files: namesByEntry[entry.name].map((name) => filesByName.get(name)),
  }));
  for (const group of chunkGroups) for (const file of group.files) file.chunkGroups.push(group);
  return {
    site,
    sheets: [...sheetsByKey.values()],
    chunkGroups,
    pages: site.pages.map((page) => ({
      name: page.name,
      chunkGroups: page.entries.map((entry) => chunkGroups[site.entries.indexOf(entry)]),
    })),
  };
}

function planSheets(graph, overrides) {
  const { mode, settings, previous, keepUnused } = planOptions(overrides);
  const usual = { css: 'safe', themes: {}, keepsOwnApart: false };
  return planStyles(graph, { ...usual, ...overrides, mode, settings, previous, keepUnused });
}

module.exports = { buildStyleGraph, planSheets };
