import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import { DEFAULT_STORE_DIR } from '../shared/options/resolve';
import { pluginErrors } from '../shared/errors';
import { BrowsingFolder, type EntryList } from '../usage/hits/folder';
import {
  COLLECT_PATH,
  parseBeacon,
  REPORT_LIMIT_IN_BYTES,
  type Beacon,
} from '../usage/hits/beacon';
import { readBody } from './body';
import { Counter, type PageView } from './counter';
import { splitUrl } from './paths';
import type { Handler } from './serve';

export interface CollectOptions {
  /** The plugin's `storeDir`. Default: `.core-library` in the working folder. */
  storeDir?: string;
}

/** How long what was read of the builds' entries is trusted, unless a report does not fit it. */
const FRESH_IN_MS = 1000;

/** Counts what pages report, for a build with the option `collect`. It passes on all other requests. */
export function collect(options: CollectOptions = {}): Handler {
  const { storeDir = DEFAULT_STORE_DIR, ...rest } = options;
  const [unknown = typeof storeDir === 'string' ? undefined : 'storeDir'] = Object.keys(rest);
  if (unknown !== undefined) throw pluginErrors.badCollectOption(unknown);
  const folder = new BrowsingFolder(path.resolve(storeDir));
  const counter = new Counter(folder);
  const recognise = recogniser(folder);

  async function take(request: IncomingMessage): Promise<[status: number, complaint?: string]> {
    if (request.method !== 'POST') return [405, 'Send a report with POST.'];
    const body = await readBody(request, REPORT_LIMIT_IN_BYTES);
    if (body === undefined) return [413, `A report may have ${REPORT_LIMIT_IN_BYTES} bytes.`];
    const report = parseBeacon(body);
    if (!report) return [400, 'This is not a report.'];
    const view = recognise(report);
    if (!view) return [400, 'No build has these entries and chunks.'];
    counter.count(`${report.view} ${report.build}`, view);
    return [204];
  }

  return (request, response, next) => {
    if (!splitUrl(request.url)[0].endsWith(COLLECT_PATH))
      return next ? next() : answer(response, 404, 'Not found.');
    take(request).then(
      ([status, complaint]) => answer(response, status, complaint),
      (error) => (next ? next(error) : answer(response, 500, 'The report could not be taken.')),
    );
  };
}

function recogniser(folder: BrowsingFolder): (report: Beacon) => PageView | undefined {
  let rosters: EntryList[] = [];
  let readAt = -Infinity;
  let hasWarned = false;
  return ({ build, path: page, entries, chunks }) => {
    const find = (): EntryList | undefined =>
      rosters.find(
        (roster) =>
          roster.build === build &&
          entries.every((name) => roster.entries.includes(name)) &&
          chunks.every((id) => Object.hasOwn(roster.chunks, id)),
      );
    if (performance.now() - readAt > FRESH_IN_MS || !find()) {
      [rosters, readAt] = [folder.readRosters(), performance.now()];
    }
    if (rosters.length === 0 && !hasWarned)
      process.emitWarning(pluginErrors.noReporters(folder.folder).message);
    hasWarned ||= rosters.length === 0;
    const roster = find();
    const labels = new Set(chunks.flatMap((id) => roster?.chunks[id] ?? []));
    return roster && { build, path: page, entries, chunks: [...labels] };
  };
}

function answer(response: ServerResponse, status: number, complaint?: string): void {
  const refusal = { 'Content-Type': 'text/plain; charset=utf-8', Connection: 'close' };
  const headers = {
    'Cache-Control': 'no-store',
    ...(complaint && refusal),
    ...(status === 405 && { Allow: 'POST' }),
  };
  response.writeHead(status, headers).end(complaint);
}
