/** What `core-library learn` found, in words. */
import { groupBy, joinMaps } from '../../shared/maps';
import { count, formatNumber, listSome, printable } from '../../shared/words';
import type { History } from '../../usage/history';
import type { Hits } from '../../usage/hits/folder';
import { LINE_LIMIT } from '../../usage/logs/lines';
import { largestFirst, type TrafficSummary } from '../../usage/logs/summary';

const ROWS = 10;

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

/** Amounts come first, so that long names cannot break the alignment. */
function table(heading: string, rows: [string, number][], limit = ROWS): string[] {
  if (rows.length === 0) return [];
  const shown = rows.slice(0, rows.length > limit + 1 ? limit : undefined);
  const width = Math.max(...shown.map(([, amount]) => formatNumber(amount).length));
  return [
    '',
    heading,
    ...shown.map(
      ([name, amount]) => `  ${formatNumber(amount).padStart(width)}  ${printable(name)}`,
    ),
    ...(shown.length < rows.length
      ? [`  and ${rows.length - shown.length} more, which --json lists`]
      : []),
  ];
}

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

export function describeHistory(history: History): string[] {
  const { commits, days, files, packages } = history;
  return [
    `${count(commits, 'commit')} in ${count(days, 'day')} changed ${count(files.size, 'source file')} and ${count(packages.size, 'package')}.`,
    ...table('Commits that changed a file', largestFirst(files), 5),
    ...table('Commits that changed a package', largestFirst(packages), 5),
    ...describeLockfiles(history),
  ];
}

function describeLockfiles({ commits, withoutLockfile, unreadable }: History): string[] {
  if (withoutLockfile === 0) return [];
  const cause =
    unreadable.length > 0
      ? `The lockfile ${listSome(unreadable)} could not be read`
      : 'No lockfile of npm, Yarn, pnpm or Bun was committed';
  if (withoutLockfile < commits) {
    return [
      '',
      `${cause} at ${withoutLockfile} of those commits.`,
      '  Upgrades are judged by the others.',
    ];
  }
  const isBinary = unreadable.some((file) => file.endsWith('bun.lockb'));
  return [
    '',
    `${cause}.`,
    '  So libraries keep the default guess of how often they are upgraded.',
    isBinary
      ? '  To get one that can be read, run: bun install --save-text-lockfile'
      : '  To have upgrades counted, commit the lockfile that your install writes.',
  ];
}
