/** What `core-library learn` found in logs and collected hits, in words. */
import { groupBy, joinMaps } from '../../shared/maps';
import { count, formatNumber, listSome, printable } from '../../shared/words';
import type { Hits } from '../../usage/hits/folder';
import { LINE_LIMIT } from '../../usage/logs/lines';
import { largestFirst, type TrafficSummary } from '../../usage/logs/summary';
import { ROWS, table } from './table';

const STATUSES = {
  new: '',
  known: ', counted once, in place of what was learned from it before',
  grown: ', in place of its start, which was learned before',
  older: ', the start of a log that was learned before, and not counted twice',
  repeat: ', all in another of these logs, and not counted twice',
};
const LEFT_OUT: Record<string, string> = {
  crawlers: 'from crawlers and other programs',
  errors: 'errors',
  redirects: 'redirects',
  otherMethods: 'not GET requests',
  otherFiles: 'for other files',
  otherHosts: 'for other hosts',
};
const SKIPPED = {
  malformed: 'cut short or malformed',
  noViews: 'rows without a URL or views, such as a total',
  tooLong: `over ${formatNumber(LINE_LIMIT)} characters`,
};
const UNPLACED = {
  noReferrer: "no request for an entry's file names the URL as its referrer",
  noPage: 'the URL shows only entries that many pages share',
  originOnly: "the referrers of the entries' files hold only the origin",
  tooManyUrls: 'the logs have too many different URLs',
};
const NO_VISITS = {
  proxy: [
    "The addresses look like a proxy's, so visitors cannot be told apart.",
    "Have the server log the visitor's address, such as X-Forwarded-For.",
  ],
  masked: [
    'The addresses are masked, so visitors cannot be told apart.',
    'Have the server log whole addresses, or a hash of each.',
  ],
  noAddress: [
    'No address was found, so visitors cannot be told apart.',
    'Have the server log it, in a field such as "ip" or "c-ip".',
  ],
  noTime: [
    'No time could be read, so visits cannot be told apart.',
    'Have the server log a "time" such as 2026-03-02T09:30:00Z.',
  ],
};

export function describeTraffic(summary: TrafficSummary, chosenHosts?: Set<string>): string[] {
  const {
    logs,
    hits,
    together,
    visits,
    hosts,
    whyUnplaced,
    entryFiles,
    entryFilesWithoutReferrer,
  } = summary;
  const read =
    logs.length > ROWS
      ? [`${count(logs.length, 'log')}: ${count(summary.lines, 'line')}`]
      : logs.map(
          ({ name, format, lines, status }) =>
            `${name}: ${count(lines, 'line')}${format && ` (${format})`}${STATUSES[status]}`,
        );
  const unnamed = together.filter(({ pages }) => pages.length > 1);
  const lines = [
    ...read,
    ...table('Page views', largestFirst(Object.entries(hits))),
    ...table(
      'Entries that load together. Name them in "pages" or "everyPage"',
      unnamed.map(({ entries, views }) => [entries.join(' + '), views]),
    ),
  ];
  if (visits) {
    lines.push(
      '',
      `${count(visits.count, 'visit')} of ${visits.pages.toFixed(1)} pages on average, ${Math.round(visits.returning * 100)} % by someone seen before.`,
    );
  }
  lines.push(
    ...describeMissingFields(summary),
    ...table('Other lines', [
      ...(entryFiles > 0
        ? [
            [
              `for entries' files${entryFilesWithoutReferrer > 0 ? `, ${formatNumber(entryFilesWithoutReferrer)} with no referrer` : ''}`,
              entryFiles,
            ] as [string, number],
          ]
        : []),
      ...largestFirst(Object.entries(summary.leftOut)).map(([reason, amount]): [string, number] => [
        LEFT_OUT[reason] ?? reason,
        amount,
      ]),
    ]),
    ...table(
      'Skipped lines',
      summary.whySkipped.map(({ reason, log, lines: amount, firstLine }) => [
        `${SKIPPED[reason]}, first at line ${firstLine} of ${log}`,
        amount,
      ]),
    ),
    ...table(
      'Views that could not be placed',
      whyUnplaced.map(({ reason, views }) => [
        reason === 'noReferrer' && entryFiles === entryFilesWithoutReferrer
          ? "no route matches, and the input has no referrer of an entry's file"
          : UNPLACED[reason],
        views,
      ]),
    ),
  );
  const examples = whyUnplaced.flatMap((each) => each.examples);
  if (examples.length > 0) {
    lines.push(
      '  The most viewed:',
      ...examples.map((path) => `    ${printable(path)}`),
      '  If those are pages, name their entries in the option "routes".',
    );
  }
  return [...lines, ...describeHosts(Object.keys(hosts), chosenHosts)];
}

function describeMissingFields({ whyNoVisits, withoutStatus }: TrafficSummary): string[] {
  const logsByReason = groupBy(whyNoVisits.map(({ reason, log }) => [reason, log]));
  const lines = [...logsByReason].flatMap(([reason, logs]) => [
    '',
    `Views were learned from ${listSome(logs)}, but no visits.`,
    ...NO_VISITS[reason].map((line) => `  ${line}`),
    '  Or set "pages" and "returning" in the option "visits".',
  ]);
  if (withoutStatus.length === 0) return lines;
  const views = withoutStatus.reduce((sum, each) => sum + each.views, 0);
  return [
    ...lines,
    '',
    `No status was found for ${count(views, 'view')} in ${listSome(withoutStatus.map(({ log }) => log))}.`,
    '  Errors and redirects among them count as views.',
    '  Have the server log it, in a field such as "status" or "sc-status".',
  ];
}

function describeHosts(seen: string[], chosen: Set<string> | undefined): string[] {
  if (!chosen) {
    return seen.length > 1
      ? ['', `These hosts were counted as one site: ${listSome(seen)}. To choose, pass --host.`]
      : [];
  }
  const unseen = [...chosen].filter((host) => !seen.includes(host));
  const found = seen.length > 0 ? `The hosts are ${listSome(seen, 8)}` : 'No line names a host';
  return unseen.length > 0 ? ['', `No page view is for ${listSome(unseen)}. ${found}.`] : [];
}

export const lazyHits = (browsed: Hits[]): [string, number][] =>
  largestFirst(
    joinMaps(
      browsed.map(({ chunks }) => chunks),
      (a, b) => a + b,
    ),
  );

export const describeLazyHits = (browsed: Hits[]): string[] =>
  table('Lazy chunks that were loaded', lazyHits(browsed));
