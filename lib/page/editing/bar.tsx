/** The edits, their predicted effect, and the buttons that save and build them. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Prediction } from '../../report/model/prediction';
import { describeEdit, formatGrowth, formatRequests } from '../../report/phrases';
import { count, formatSize, listSome, printable } from '../../report/words';
import type { Edit } from '../../state/types';
import type { Progress } from '../../ui/protocol';
import { Growth, Tag } from '../parts/bits';

interface Props {
  edits: Edit[];
  /** Whether a saved choice is not built yet. */
  isPending: boolean;
  /** A string says why there is none. */
  prediction: Prediction | string | undefined;
  progress: Progress | null;
  notice: { text: string; isFault: boolean } | undefined;
  onDiscard: () => void;
  onSave: (rebuilds: boolean) => void;
}

export function Bar({
  edits,
  isPending,
  prediction,
  progress,
  notice,
  onDiscard,
  onSave,
}: Props): VNode {
  const isBuilding = progress?.phase === 'running';
  const hasEdits = edits.length > 0;
  const bar = useRef<HTMLElement>(null);
  // What gets the focus must not scroll to behind the bar.
  useLayoutEffect(() => {
    document.documentElement.style.scrollPaddingBottom = `${(bar.current?.offsetHeight ?? 0) + 16}px`;
  });
  const button = (label: string, isOff: boolean, onClick: () => void, kind = ''): VNode => (
    <button class={kind} aria-disabled={isOff} onClick={() => isOff || onClick()}>
      {label}
    </button>
  );
  const named = edits.map((edit) => [edit.target, describeEdit(edit)].filter(Boolean).join(' '));

  return (
    <aside class="bar" aria-label="Editing" ref={bar}>
      <div class="inner">
        <div
          class="news"
          role="group"
          aria-label="Edits and builds"
          aria-live="polite"
          tabIndex={0}
        >
          {notice && (
            <p class={notice.isFault ? 'fault' : ''} role={notice.isFault ? 'alert' : undefined}>
              {notice.text}
            </p>
          )}
          {hasEdits && (
            <p>
              <b>{count(edits.length, 'unsaved edit')}:</b> {listSome(named)}
            </p>
          )}
          {!hasEdits && isPending && !isBuilding && <p>Saved choices are not built yet.</p>}
          {(hasEdits || isPending) && !isBuilding && <Effect prediction={prediction} />}
          {progress && (isBuilding || !hasEdits) && <Building progress={progress} />}
          {!notice && !hasEdits && !isPending && !progress && (
            <p class="soft">
              Tick <a href="#libraries">libraries</a> or <a href="#orphans">orphans</a>, or switch
              the <a href="#choices">mode or profile</a>. The effect shows here before you save.
            </p>
          )}
        </div>
        <div class="actions">
          {button('Discard', !hasEdits, onDiscard)}
          {button('Save', !hasEdits || isBuilding, () => onSave(false))}
          {button(
            hasEdits ? 'Save and rebuild' : 'Rebuild',
            isBuilding,
            () => onSave(true),
            'primary',
          )}
        </div>
      </div>
    </aside>
  );
}

function Effect({ prediction }: Pick<Props, 'prediction'>): VNode {
  if (typeof prediction !== 'object') return <p class="soft">{prediction ?? 'Predicting…'}</p>;
  const { before, after, bundles, pages, alsoMoved } = prediction;
  if (bundles.length + pages.length === 0) return <p class="soft">Predicted: no script moves.</p>;
  const saving = before.cost - after.cost;
  const visit = (title: string, kind: 'first' | 'returning'): VNode => {
    const [old, now] = [before[kind], after[kind]];
    const requests = [...new Set([old, now].map((each) => formatRequests(each.requests)))].join(
      ' → ',
    );
    return (
      <li>
        {title} <b>{formatSize(now.gzipBytes)}</b> <Growth bytes={now.gzipBytes - old.gzipBytes} />{' '}
        in {requests} requests
      </li>
    );
  };
  const fates = bundles.map(({ name, before: old, after: now }) =>
    now === null
      ? `${name} goes`
      : `${name} ${old === null ? 'new,' : `${formatSize(old)} →`} ${formatSize(now)}`,
  );
  return (
    <>
      <ul class="effect" aria-label="Predicted effect">
        <li>
          <Tag tone={saving > 0 ? 'good' : 'warn'}>
            {saving > 0 ? 'Saves' : 'Costs'} the average visit {formatSize(Math.abs(saving))}
          </Tag>
        </li>
        {visit('First visit', 'first')}
        {visit('Return', 'returning')}
      </ul>
      <p class="soft">
        {listSome(fates)}
        {alsoMoved.length > 0 && ` · Also moves ${listSome(alsoMoved)}`}
        {pages.length > 0 && ` · ${count(pages.length, 'page')}: `}
        {pages
          .slice(0, 3)
          .map(({ name, growth }) => `${printable(name)} ${formatGrowth(growth)}`)
          .join(', ')}
        {pages.length > 3 && '…'}
      </p>
    </>
  );
}

function Building({ progress: { phase, share, step, output } }: { progress: Progress }): VNode {
  if (phase === 'running') {
    return (
      <p class="building">
        <b>Building</b> <progress aria-label="Progress of the build" value={share} />
        <span class="soft" aria-hidden="true">
          {Math.round(share * 100)} % {printable(step)}
        </span>
      </p>
    );
  }
  return (
    <details open={phase === 'failed'}>
      <summary>
        <Tag tone={phase === 'done' ? 'good' : 'warn'}>
          {phase === 'done' ? 'Built' : 'The build failed'}
        </Tag>{' '}
        What it said
      </summary>
      <pre tabIndex={0}>{output.split('\n').map(printable).join('\n')}</pre>
    </details>
  );
}
