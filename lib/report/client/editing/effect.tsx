/** What the next build is predicted to do. */
import type { VNode } from 'preact';
import { count, formatSize, listSome, printable } from '../../../shared/words';
import type { Prediction } from '../../model/prediction';
import { formatGrowth, formatRequests } from '../../phrases';
import { Growth, Tag } from '../parts/bits';

const PAGES = 40;

/** `scope` qualifies the prediction, as in " for admin, with the saved choices". */
export function Effect({ prediction, scope }: { prediction: Prediction; scope: string }): VNode {
  const { before, after, requestCost, bundles, pages, alsoMoved } = prediction;
  if (bundles.length + pages.length === 0)
    return <p class="soft">Predicted{scope}: no script moves.</p>;
  const saving = before.cost - after.cost;
  const visitor = (title: string, kind: 'first' | 'returning'): VNode => {
    const [old, now] = [before[kind], after[kind]];
    const requests = new Set([old, now].map((each) => formatRequests(each.requests)));
    return (
      <li class="visitor">
        {title} <b>{formatSize(now.gzipBytes)}</b> <Growth bytes={now.gzipBytes - old.gzipBytes} />{' '}
        <span class="soft">requests: {[...requests].join(' → ')}</span>
      </li>
    );
  };
  const bundleChanges = bundles.map(({ name, before: old, after: now }) =>
    now === null
      ? `${name} goes`
      : `${name} ${old === null ? 'new,' : `${formatSize(old)} →`} ${formatSize(now)}`,
  );
  const headline = [
    listSome(bundleChanges, 2),
    pages.length > 0 && `another size for ${count(pages.length, 'page')}`,
    alsoMoved.length > 0 && 'other modules move too',
  ];
  const visitors = [visitor('New visitor', 'first'), visitor('Returning', 'returning')];
  const growths = pages
    .slice(0, PAGES)
    .map(({ name, growth }) => `${printable(name)} ${formatGrowth(growth)}`);
  return (
    <>
      <ul class="effect" aria-label="Predicted effect">
        <li>
          <Tag tone={saving > 0 ? 'good' : 'warn'}>
            {saving > 0 ? 'Saves' : 'Costs'} the average visit {formatSize(Math.abs(saving))}
          </Tag>{' '}
          <span class="soft">counting requests</span>
        </li>
        {visitors}
      </ul>
      <details>
        <summary class="soft">
          Predicted{scope}: {headline.filter(Boolean).join(' · ')}
        </summary>
        <dl class="fates">
          <dt>Prices</dt>
          <dd>A request counts as {formatSize(requestCost)}.</dd>
          <dt>Bundles</dt>
          <dd>{bundleChanges.join(' · ') || 'none'}</dd>
          <dt>Pages</dt>
          <dd>
            {[...growths, ...(pages.length > PAGES ? [`${pages.length - PAGES} more`] : [])].join(
              ' · ',
            ) || 'none'}
          </dd>
          {alsoMoved.length > 0 && (
            <>
              <dt>Also move</dt>
              <dd>{listSome(alsoMoved, 20)}</dd>
            </>
          )}
        </dl>
      </details>
    </>
  );
}
