import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { count, formatSize, printable } from '../../../shared/words';
import { answersFor } from '../../model/answers';
import type { BuildReport } from '../../model/builds';
import type { ModuleRow } from '../../model/types';
import { PLACES } from '../../phrases';
import { BundleName, Name } from './bits';

const ANSWERS = 12;

interface WhyProps {
  modules: ModuleRow[];
  report: BuildReport;
  onClose: () => void;
}

/** What `core-library why` prints. */
export function WhyDialog({ modules, report, onClose }: WhyProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const answers = useMemo(() => answersFor(modules, report), [modules, report]);
  const [first] = modules;
  const close = (): void => dialog.current?.close();
  return (
    <dialog
      ref={dialog}
      aria-labelledby="why"
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <div class="sheet">
        <div class="tools">
          <h2 id="why">
            <Name text={(modules.length > 1 && first?.package) || (first?.name ?? '')} />{' '}
            <span class="soft">{answers[0]?.version}</span>
          </h2>
          <button onClick={close}>Close</button>
        </div>
        {answers
          .slice(0, ANSWERS)
          .map(({ bundle, loading, modules: names, gzipBytes, reason, entry, chain }) => (
            <dl key={names[0]}>
              <dt>Where</dt>
              <dd>
                {bundle ? <BundleName report={report} name={bundle} /> : PLACES[loading]}{' '}
                <span class="soft">
                  · {count(names.length, 'module')}, about {formatSize(gzipBytes)}
                </span>
              </dd>
              <dt>Why</dt>
              <dd>{reason}</dd>
              <dt>Chain</dt>
              <dd>
                {entry === null ? (
                  'Nothing imports it now.'
                ) : (
                  <ol class="chain">
                    <li>
                      entry <b>{printable(entry)}</b>
                    </li>
                    {chain.map((name) => (
                      <li key={name}>
                        <Name text={name} />
                      </li>
                    ))}
                  </ol>
                )}
              </dd>
            </dl>
          ))}
        {answers.length > ANSWERS && (
          <p class="hint">And {count(answers.length - ANSWERS, 'smaller part')}.</p>
        )}
      </div>
    </dialog>
  );
}
