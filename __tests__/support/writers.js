// Everything that writes a file, without webpack. `write` saves a numbered edition in a project's
// folder, and `read` says which one opens there.
const fs = require('node:fs');
const path = require('node:path');
const { StoreRepository } = require('../../dist/features/freeze/store/repository');
const { merge } = require('../../dist/cli/merge');
const { writeReport } = require('../../dist/report/formats/write');
const { StatsFolder } = require('../../dist/report/stats/folder');
const {
  lastBuildFile,
  readLastBuild,
  writeLastBuild,
} = require('../../dist/report/log/last-build');
const { sha256 } = require('../../dist/shared/sha256');
const { readState, updateState } = require('../../dist/state/file');
const { HitsFolder } = require('../../dist/usage/hits/folder');
const { blobName } = require('../../dist/features/freeze/store/format');
const { ReleasesFolder, contentFile } = require('../../dist/features/patches/releases');

const FIXTURES = path.join(__dirname, '../fixtures');
const record = readState(path.join(FIXTURES, 'state-v1.json')).builds.get('main');
const stateIn = (root) => path.join(root, 'core-library.json');
const hitsIn = (root) => new HitsFolder(path.join(root, '.core-library'));
const releasesIn = (root) => new ReleasesFolder(path.join(root, '.core-library/releases/main'));
const statsIn = (root) => new StatsFolder(stateIn(root), root);
const history = (commits) => ({ commits, days: 1, files: new Map(), packages: new Map() });

function repositoryIn(root, options) {
  const compiler = {
    context: root,
    options: { output: {}, module: { rules: [] }, plugins: [], ...options },
    hooks: { compilation: { taps: [] } },
  };
  const storeDir = path.join(root, '.core-library');
  return new StoreRepository(
    compiler,
    { build: 'main', stateFile: stateIn(root), storeDir },
    { isProduction: true },
  );
}

function storeOf(edition) {
  const content = Buffer.from(String(edition));
  const file = { name: 'core-libraries.js', blob: blobName(content, 'a.js'), info: {} };
  const lists = (names) => Object.fromEntries(names.split(' ').map((name) => [name, []]));
  const bundle = { name: 'core-libraries', group: 'libraries', weight: 10, type: 'js', chunkId: 1 };
  const frozen = {
    settings: record.settings,
    bundles: [{ ...bundle, file, ...lists('related emitted requirements sheets') }],
    ...lists('packages modules externalDependencies duplicateModules unusedReexports'),
    ...lists('sheets replays entryRequests inputs'),
  };
  return { frozen, blobs: new Map([[file.blob, content]]) };
}

/** `code` is that of the message when it cannot write. The cache's writers have none. */
const WRITERS = {
  state: {
    code: 'STATE_UNWRITABLE',
    write: (root, n) => updateState(stateIn(root), (state) => (state.history = history(n))),
    read: (root) => readState(stateIn(root)).history?.commits,
  },
  'merge --out': {
    code: 'STATE_UNWRITABLE',
    write(root, n) {
      const given = new Map(
        Object.entries({ file: [`job-${n}.json`], out: ['core-library.json'] }),
      );
      merge.run(given, { cwd: () => root, stdout: { write() {} } });
    },
    read: (root) => readState(stateIn(root)).history?.commits,
  },
  'frozen store': {
    code: 'STORE_UNWRITABLE',
    write: (root, n) => repositoryIn(root).write(n && storeOf(n)),
    read(root) {
      const store = repositoryIn(root).read();
      return store && Number([...store.blobs.values()][0]);
    },
  },
  releases: {
    code: 'STORE_UNWRITABLE',
    write(root, n) {
      const content = Buffer.from(String(n));
      const releases = [{ name: `a.${n}.js`, sha256: sha256(content) }];
      const files = new Map([[contentFile(sha256(content)), content]]);
      releasesIn(root).write(new Map([['a.[hash].js', { releases, absences: 0 }]]), files, false);
    },
    read(root) {
      const [release] = releasesIn(root).readHistory().get('a.[hash].js')?.releases ?? [];
      return release && Number(releasesIn(root).readContent(release.sha256));
    },
  },
  hits: {
    code: 'STORE_UNWRITABLE',
    write(root, views) {
      const page = { path: '/', build: 'main', entries: [], views, chunks: new Map() };
      hitsIn(root).updateHits((hits) => (hits.clear(), hits.set('', page)));
    },
    read: (root) => [...hitsIn(root).readHits().values()][0]?.views,
  },
  'entry list': {
    code: 'STORE_UNWRITABLE',
    write: (root, n) =>
      hitsIn(root).writeEntryList({ build: 'main', entries: Array(n).fill('a'), chunks: {} }),
    read: (root) => hitsIn(root).readEntryLists()[0]?.entries.length,
  },
  report: {
    code: 'REPORT_UNWRITABLE',
    write: (root, n) => writeReport(`${root}/report.md`, `Core library report ${n}`, '--html'),
    read: (root) =>
      fs.existsSync(`${root}/report.md`)
        ? Number(fs.readFileSync(`${root}/report.md`, 'utf8').split(' ')[3])
        : undefined,
  },
  'note of the last build': {
    write: (root, n) =>
      writeLastBuild(lastBuildFile(root, []), { record, fingerprints: { bundles: [['a', n]] } }),
    read: (root) => readLastBuild(lastBuildFile(root, []))?.fingerprints.bundles.get('a'),
  },
  'build stats': {
    write: (root, n) => statsIn(root).write({ build: 'main', n }),
    read: (root) => statsIn(root).readAll()[0]?.n,
  },
};

/** Empties the folder, and gives it what the writers need. */
function reset(root) {
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const commits of [1, 2]) {
    const state = {
      version: 1,
      builds: {},
      history: { commits, days: 1, files: {}, packages: {} },
    };
    fs.writeFileSync(path.join(root, `job-${commits}.json`), JSON.stringify(state));
  }
  return root;
}

/** Every file's text, by its path. */
function filesIn(root) {
  const names = fs.readdirSync(root, { recursive: true });
  const files = names.filter((name) => fs.lstatSync(path.join(root, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name, fs.readFileSync(`${root}/${name}`, 'utf8')]),
  );
}

module.exports = { WRITERS, filesIn, reset, repositoryIn };
