import path from 'node:path';
import { describeLazyHits, describeTraffic, lazyHits } from '../report/commands/learn';
import { describeHistory } from '../report/commands/learn-history';
import { pluginErrors } from '../shared/errors';
import { DEFAULT_BUILD, DEFAULT_STATE_FILE, DEFAULT_STORE_DIR } from '../shared/options/resolve';
import { printable } from '../shared/words';
import { readState, updateState } from '../state/file';
import { emptyState, type State } from '../state/types';
import { formatHistory, UNKNOWN_PACKAGES } from '../state/usage-format';
import { DEFAULT_DAYS, learnHistory } from '../usage/history';
import { HitsFolder, type Hits } from '../usage/hits/folder';
import { applyTraffic, forgetViews, learnTraffic } from '../usage/logs';
import { SiteEntries, type BuildEntries } from '../usage/logs/site-entries';
import { summarise } from '../usage/logs/summary';
import { entriesOfConfig, entriesOfManifest } from './build-entries';
import { print, shown, type Command, type Given, type Terminal } from './command';
import { createCompilers, onlyStateOf, STATE_FLAG, stateGiven } from './compilers';
import { hasConfigFile } from './config-file';
import { CONFIG_FLAGS } from './configs';
import { openLogs, STANDARD_INPUT } from './log-inputs';

const NOTHING_GIVEN = 'learn needs a log, --git or --browsed.';

export const learn: Command = {
  summary: 'Learn page views from access logs, or changes from git',
  operand: { name: 'log', usage: '[LOG…]' },
  flags: {
    git: { help: 'Count the changes to files and packages' },
    days: { value: 'N', help: `How far back --git looks. Default: ${DEFAULT_DAYS}` },
    browsed: { help: 'Take in the hits that collect() has counted' },
    host: { value: 'NAME', help: 'Count only the pages of this host. Repeatable' },
    replace: { help: 'Forget the logs that were learned before' },
    json: { help: 'Print the summary as JSON' },
    manifest: { value: 'FILE', help: 'Take the entries from this, and read no config' },
    build: { value: 'NAME', help: 'The build that --manifest is of' },
    ...STATE_FLAG,
    ...CONFIG_FLAGS,
  },
  remarks: [
    'A log may be plain or gzip, and "-" is standard input. Formats: Apache, nginx,',
    'Envoy, IIS, CloudFront, S3, AWS load balancers, JSON lines, and CSV.',
  ],

  async run(given, terminal) {
    const names = logsGiven(given, terminal);
    const days = daysGiven(given);
    const readsTraffic = names.length > 0 || given.has('browsed');
    const project = await findProject(given, terminal, readsTraffic);
    const { stateFile } = project;
    const { traffic } = given.has('replace') ? emptyState() : readState(stateFile);

    const parts: LearnedPart[] = [];
    if (given.has('git')) parts.push(await fromGit(project, days));
    if (readsTraffic) parts.push(await fromTraffic(project, names, traffic, given, terminal));
    const isSaved = updateState(stateFile, (state) => parts.forEach((part) => part.apply(state)));

    const file = shown(stateFile, terminal);
    const summary = Object.assign({}, ...parts.map(({ json }) => json), {
      saved: isSaved,
    }) as object;
    const ending = isSaved
      ? `Saved ${file}. Commit it.`
      : `Nothing new was learned, so ${file} is as it was.`;
    const text = [...parts.flatMap(({ lines }) => [...lines, '']), ending];
    print(
      terminal.stdout,
      given.has('json') ? [JSON.stringify(summary, null, 2)] : text.slice(text.findIndex(Boolean)),
    );
    return 0;
  },
};

interface LearnTarget {
  stateFile: string;
  contexts: string[];
  outputs: string[];
  storeDirs: string[];
  builds: BuildEntries[];
}

/** What was learned from one kind of source. */
interface LearnedPart {
  apply(state: State): void;
  json: object;
  lines: string[];
}

function logsGiven(given: Given, { stdin }: Terminal): string[] {
  const names = given.get('log');
  if (names || given.has('git') || given.has('browsed')) return names ?? [];
  if (!stdin.isTTY) return [STANDARD_INPUT];
  throw pluginErrors.badCommand(NOTHING_GIVEN);
}

function daysGiven(given: Given): number {
  const text = given.get('days')?.at(-1);
  if (text === undefined) return DEFAULT_DAYS;
  if (!given.has('git')) throw pluginErrors.badCommand('--days goes with --git.');
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw pluginErrors.badCommand(`--days is "${printable(text)}". It takes a whole number from 1.`);
}

/** History needs no config, and logs can do with a manifest. */
async function findProject(
  given: Given,
  terminal: Terminal,
  needsEntries: boolean,
): Promise<LearnTarget> {
  const folder = terminal.cwd();
  const manifest = given.get('manifest')?.at(-1);
  const named = given.get('build')?.at(-1);
  if (named !== undefined && manifest === undefined) {
    throw pluginErrors.badCommand(
      '--build goes with --manifest. To choose a config, pass --config-name.',
    );
  }
  if (manifest === undefined && (needsEntries || given.has('config') || hasConfigFile(folder))) {
    const compilers = await createCompilers('describe', given, terminal);
    const storeDirs = [...new Set(compilers.map(({ config }) => config.storeDir))];
    return {
      stateFile: onlyStateOf(compilers),
      contexts: compilers.map(({ compiler }) => compiler.context),
      outputs: [...storeDirs, ...compilers.map(({ compiler }) => compiler.outputPath)],
      storeDirs,
      builds: needsEntries ? await Promise.all(compilers.map(entriesOfConfig)) : [],
    };
  }

  const stateFile = stateGiven(given, terminal) ?? path.join(folder, DEFAULT_STATE_FILE);
  return {
    stateFile,
    contexts: [folder],
    outputs: [path.join(folder, 'dist')],
    storeDirs: [path.join(folder, DEFAULT_STORE_DIR)],
    builds:
      manifest === undefined
        ? []
        : [entriesOfManifest(path.resolve(folder, manifest), buildOfManifest(stateFile, named))],
  };
}

/** A manifest does not name its build. */
function buildOfManifest(stateFile: string, named: string | undefined): string {
  const builds = [...readState(stateFile).builds.keys()];
  if (named !== undefined) {
    if (builds.length === 0 || builds.includes(named)) return named;
    throw pluginErrors.unknownBuild(named, stateFile, builds);
  }
  if (builds.length <= 1) return builds[0] ?? DEFAULT_BUILD;
  throw pluginErrors.badCommand(
    'The state has several builds. Name that of the manifest with --build.',
  );
}

async function fromGit(project: LearnTarget, days: number): Promise<LearnedPart> {
  const routes = [...readState(project.stateFile).builds.values()].flatMap(({ packages }) =>
    [...packages.values()].map(({ route }) => route),
  );
  const found = await learnHistory({ ...project, days, routes });
  const { commits, files, withoutLockfile } = found;
  const packages = new Map(found.packages);
  if (withoutLockfile > 0) packages.set(UNKNOWN_PACKAGES, withoutLockfile);
  return {
    apply: (state) => void (state.history = { commits, days: found.days, files, packages }),
    json: { history: formatHistory(found), commitsWithoutLockfile: withoutLockfile || undefined },
    lines: describeHistory(found),
  };
}

async function fromTraffic(
  project: LearnTarget,
  names: string[],
  known: State['traffic'],
  given: Given,
  terminal: Terminal,
): Promise<LearnedPart> {
  const siteEntries = new SiteEntries(project.builds);
  const hits = given.has('browsed') ? readBrowsed(project) : undefined;
  const browsed = hits
    ?.map((page) => ({
      ...page,
      entries: page.entries.flatMap((name) => siteEntries.find(page.build, name) ?? []),
    }))
    .filter(({ entries }) => entries.length > 0);
  const hosts = given.has('host')
    ? new Set(given.get('host')?.map((host) => host.toLowerCase()))
    : undefined;
  const { logs, clearProgress } = openLogs(names, terminal);
  const imported = await learnTraffic({ logs, browsed, hosts }, siteEntries, known).finally(
    clearProgress,
  );

  const summary = summarise(imported);
  if (!given.has('log') && !hits && summary.lines === 0)
    throw pluginErrors.badCommand(NOTHING_GIVEN);
  // Logs with no page view are no reason to lose the views of earlier ones.
  const replaces = given.has('replace') && imported.sources.size > 0;
  const kept =
    given.has('replace') && !replaces
      ? ['', 'No page view was found, so --replace forgot nothing.']
      : [];
  return {
    apply(state) {
      if (replaces) forgetViews(state.traffic, ({ build }) => imported.builds.has(build));
      applyTraffic(imported, state.traffic);
    },
    json: { ...summary, lazyChunks: hits && Object.fromEntries(lazyHits(hits)) },
    lines: [...describeTraffic(summary, hosts), ...describeLazyHits(hits ?? []), ...kept],
  };
}

function readBrowsed({ storeDirs }: LearnTarget): Hits[] {
  const folders = storeDirs.map((storeDir) => new HitsFolder(storeDir));
  const hits = folders.flatMap((folder) => [...folder.readHits().values()]);
  if (hits.length === 0) throw pluginErrors.nothingBrowsed(folders[0]?.hitsFile ?? '');
  return hits;
}
