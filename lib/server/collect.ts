import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import { pluginErrors } from '../shared/errors';
import { DEFAULT_STORE_DIR } from '../shared/options/resolve';
import {
  BEACON_LIMIT_IN_BYTES,
  COLLECT_PATH,
  parseBeacon,
  type Beacon,
} from '../usage/hits/beacon';
import { HitsFolder, type EntryList } from '../usage/hits/folder';
import { readBody } from './body';
import { HitCounter, type PageView } from './hit-counter';
import { splitUrl } from './paths';
import type { Handler } from './serve';

export interface CollectOptions {
  /** The plugin's `storeDir`. Default: `.core-library` in the working folder. */
  storeDir?: string;
}

/** How long what was read of the builds' entries is trusted, unless a beacon does not fit it. */
const FRESH_IN_MS = 1000;

/** Counts what pages report, for a build with the option `collect`. It passes on all other requests. */
export function collect(options: CollectOptions = {}): Handler {
  const { storeDir = DEFAULT_STORE_DIR, ...rest } = options;
  const [unknown = typeof storeDir === 'string' ? undefined : 'storeDir'] = Object.keys(rest);
  if (unknown !== undefined) throw pluginErrors.badCollectOption(unknown);
  const folder = new HitsFolder(path.resolve(storeDir));
  const counter = new HitCounter(folder);
  const toPageView = beaconMatcher(folder);

  async function receive(request: IncomingMessage): Promise<[status: number, complaint?: string]> {
    if (request.method !== 'POST') return [405, 'Send a report with POST.'];
    const body = await readBody(request, BEACON_LIMIT_IN_BYTES);
    if (body === undefined) return [413, `A report may have ${BEACON_LIMIT_IN_BYTES} bytes.`];
    const beacon = parseBeacon(body);
    if (!beacon) return [400, 'This is not a report.'];
    const view = toPageView(beacon);
    if (!view) return [400, 'No build has these entries and chunks.'];
    counter.count(`${beacon.view} ${beacon.build}`, view);
    return [204];
  }

  return (request, response, next) => {
    if (!splitUrl(request.url)[0].endsWith(COLLECT_PATH))
      return next ? next() : answer(response, 404, 'Not found.');
    receive(request).then(
      ([status, message]) => answer(response, status, message),
      (error) => (next ? next(error) : answer(response, 500, 'The report could not be taken.')),
    );
  };
}

function beaconMatcher(folder: HitsFolder): (beacon: Beacon) => PageView | undefined {
  let entryLists: EntryList[] = [];
  let readAt = -Infinity;
  let hasWarned = false;
  return ({ build, path: page, entries, chunks }) => {
    const find = (): EntryList | undefined =>
      entryLists.find(
        (entryList) =>
          entryList.build === build &&
          entries.every((name) => entryList.entries.includes(name)) &&
          chunks.every((id) => Object.hasOwn(entryList.chunks, id)),
      );
    if (performance.now() - readAt > FRESH_IN_MS || !find()) {
      [entryLists, readAt] = [folder.readEntryLists(), performance.now()];
    }
    if (entryLists.length === 0 && !hasWarned)
      process.emitWarning(pluginErrors.noEntryLists(folder.folder).message);
    hasWarned ||= entryLists.length === 0;
    const entryList = find();
    const labels = new Set(chunks.flatMap((id) => entryList?.chunks[id] ?? []));
    return entryList && { build, path: page, entries, chunks: [...labels] };
  };
}

function answer(response: ServerResponse, status: number, message?: string): void {
  const refusal = { 'Content-Type': 'text/plain; charset=utf-8', Connection: 'close' };
  const headers = {
    'Cache-Control': 'no-store',
    ...(message && refusal),
    ...(status === 405 && { Allow: 'POST' }),
  };
  response.writeHead(status, headers).end(message);
}
