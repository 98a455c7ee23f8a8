/** Sorts the lines of logs into page views, requests for entries' files, and what is left out. */
import { isbot } from 'isbot';
import { addTo } from '../../shared/maps';
import type { Request, ViewsRow } from './formats/types';
import type { KnownEntry, SiteEntries } from './site-entries';
import { UrlGroups } from './url-groups';
import {
  detached,
  hostOf,
  isFilePath,
  isScriptOrSheetPath,
  memoized,
  pathOf,
  unescape,
} from './urls';
import { Visitors } from './visitors';
import { hashOfText, VisitFinder } from './visits';

export type LeftOut =
  'crawlers' | 'errors' | 'redirects' | 'otherMethods' | 'otherFiles' | 'otherHosts';

/** What one log held. */
export interface LogCounts {
  /** By the id of a URL group. */
  views: Map<number, number>;
  /** The views of paths that there was no room for. */
  overflow: number;
  entryFiles: number;
  /** Of `entryFiles`, those that came with no referrer. */
  withoutReferrer: number;
  leftOut: Map<LeftOut, number>;
  /** The views whose line has no status. */
  withoutStatus: number;
  /** Whether it has totals, and no single requests. */
  isTable: boolean;
  uncertainViews: Visitors['uncertainViews'];
}

/** What a proxy or a log's settings leave of a user agent. It says nothing of who came. */
const BLANKED = /^(|-|REDACTED|Mozilla\/5\.0)$/;
const AGENT_LIMIT = 500;
const HOST_LIMIT = 100;

function whyNoView(status = 200, method = 'GET'): LeftOut | undefined {
  if (!(status >= 200 && status < 400)) return 'errors';
  if (status >= 300 && status !== 304) return 'redirects';
  // A log shipper may have changed the case.
  return /^\s*get\s*$/i.test(method) ? undefined : 'otherMethods';
}

export class RequestCounter {
  readonly urlGroups = new UrlGroups();
  readonly visits = new VisitFinder();
  /** The page views of the first hosts that were seen, whether they count or not. */
  readonly viewsByHost = new Map<string, number>();
  private readonly entryOfFile: (path: string) => KnownEntry | undefined;

  /** Nothing for a crawler, and else a hash. W3C logs write a space as `+` or `%20`. */
  private readonly identify = memoized((agent) => {
    const text = agent.includes(' ') ? agent : unescape(agent.replaceAll('+', ' '));
    return !BLANKED.test(text) && isbot(text) ? undefined : hashOfText(text);
  }, 30_000);

  /** With `hosts`, the pages of any other host are left out. */
  constructor(
    private readonly siteEntries: SiteEntries,
    private readonly hosts?: ReadonlySet<string>,
  ) {
    this.entryOfFile = memoized((path) => siteEntries.entryOfFile(path));
  }

  /** Returns the counts of a further log, the function that adds a line to them, and the one to call at its end. */
  begin(
    log: number,
  ): [counts: LogCounts, take: (record: Request | ViewsRow) => void, end: () => void] {
    const visitors = new Visitors(this.visits, log);
    const counts: LogCounts = {
      views: new Map(),
      overflow: 0,
      entryFiles: 0,
      withoutReferrer: 0,
      leftOut: new Map(),
      withoutStatus: 0,
      isTable: false,
      uncertainViews: visitors.uncertainViews,
    };
    const take = (record: Request | ViewsRow): void => {
      const reason =
        'views' in record
          ? this.takeRow(record, counts)
          : this.takeRequest(record, counts, visitors);
      if (typeof reason === 'string') addTo(counts.leftOut, reason);
    };
    return [counts, take, () => visitors.flush()];
  }

  private takeRow(
    { url, views, status, method }: ViewsRow,
    counts: LogCounts,
  ): LeftOut | number | undefined {
    counts.isTable = true;
    const reason = whyNoView(status, method);
    if (reason) return reason;
    const path = pathOf(url);
    if (path === undefined || isScriptOrSheetPath(path)) return 'otherFiles';
    return this.takeView(path, hostOf(url), views, counts);
  }

  private takeRequest(
    request: Request,
    counts: LogCounts,
    visitors: Visitors,
  ): LeftOut | undefined {
    const { method, url, status, agent = '' } = request;
    const identity = this.identify(
      agent.length > AGENT_LIMIT ? agent.slice(0, AGENT_LIMIT) : agent,
    );
    if (identity === undefined) return 'crawlers';
    const reason = whyNoView(status, method);
    if (reason) return reason;
    const path = pathOf(url);
    if (path === undefined) return 'otherMethods';
    if (isScriptOrSheetPath(path)) return this.takeFile(path, request.referrer ?? '', counts);

    const urlGroup = this.takeView(path, hostOf(url, request.host), 1, counts);
    if (typeof urlGroup !== 'number') return urlGroup;
    if (status === undefined) counts.withoutStatus++;
    visitors.add(request, identity, urlGroup);
    return undefined;
  }

  private takeFile(path: string, referrer: string, counts: LogCounts): LeftOut | undefined {
    const entry = this.entryOfFile(path);
    if (!entry) return 'otherFiles';
    if (this.isForeign(this.hosts && hostOf(referrer))) return 'otherHosts';
    counts.entryFiles++;
    const page = pathOf(referrer);
    if (page === undefined) counts.withoutReferrer++;
    else this.urlGroups.refer(page, entry);
    return undefined;
  }

  /** Returns the id of the URL group that got the views. */
  private takeView(
    path: string,
    host: string | undefined,
    views: number,
    counts: LogCounts,
  ): LeftOut | number | undefined {
    if (isFilePath(path)) return 'otherFiles';
    const { viewsByHost } = this;
    if (host && viewsByHost.has(host)) addTo(viewsByHost, host, views);
    else if (host && viewsByHost.size < HOST_LIMIT) viewsByHost.set(detached(host), views);
    if (this.isForeign(host)) return 'otherHosts';

    const entries = this.siteEntries.route(path);
    const urlGroup = entries ? this.urlGroups.ofRoute(entries) : this.urlGroups.ofPath(path);
    if (urlGroup) addTo(counts.views, urlGroup.id, views);
    else counts.overflow += views;
    return urlGroup?.id;
  }

  private isForeign(host: string | undefined): boolean {
    return host !== undefined && this.hosts !== undefined && !this.hosts.has(host);
  }
}
