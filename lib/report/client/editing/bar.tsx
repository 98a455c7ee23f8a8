/** The edits, their predicted effect, and the buttons that save and build them. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { count, listSome, printable } from '../../../shared/words';
import type { Edit } from '../../../state/types';
import type { Prediction } from '../../model/prediction';
import { describeEdit } from '../../phrases';
import type { Progress } from '../../protocol';
import { Tag } from '../parts/bits';
import { Effect } from './effect';

interface BarProps {
  edits: Edit[];
  /** The build's name, if there are several builds. */
  build: string | undefined;
  /** Whether a saved choice is not built yet. */
  isPending: boolean;
  /** A string is the error that prevented a prediction. */
  prediction: Prediction | string | undefined;
  progress: Progress | null;
  notice: { text: string; isFault: boolean } | undefined;
  onDiscard: () => void;
  onSave: (rebuilds: boolean) => void;
}

export function Bar({
  edits,
  build,
  isPending,
  prediction,
  progress,
  notice,
  onDiscard,
  onSave,
}: BarProps): VNode {
  const isBuilding = progress?.phase === 'running';
  const hasEdits = edits.length > 0;
  const bar = useRef<HTMLElement>(null);
  // A focused element must not scroll behind the bar.
  useLayoutEffect(() => {
    document.documentElement.style.scrollPaddingBottom = `${(bar.current?.offsetHeight ?? 0) + 16}px`;
  });
  const button = (label: string, isOff: boolean, onClick: () => void, kind = ''): VNode => (
    <button class={kind} aria-disabled={isOff} onClick={() => isOff || onClick()}>
      {label}
    </button>
  );
  const scope =
    (build === undefined ? '' : ` for ${printable(build)}`) +
    (hasEdits && isPending ? ', with the saved choices' : '');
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
          {(hasEdits || isPending) &&
            !isBuilding &&
            (typeof prediction === 'object' ? (
              <Effect prediction={prediction} scope={scope} />
            ) : (
              <p class="soft">{prediction ?? 'Predicting…'}</p>
            ))}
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
        Show the log
      </summary>
      <pre tabIndex={0}>{output.split('\n').map(printable).join('\n')}</pre>
    </details>
  );
}
