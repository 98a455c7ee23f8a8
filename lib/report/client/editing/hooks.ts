/** Hooks that keep the page up to date by asking the server. */
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Edit } from '../../../state/types';
import type { Prediction } from '../../model/prediction';
import type { Progress, UiSnapshot } from '../../protocol';
import { call } from './client';

const POLL_IN_MS = 400;

interface Live {
  snapshot?: UiSnapshot;
  progress: Progress | null;
  fault?: string;
}

/**
 * Polls for new hits, builds and state. The returned function applies the response to a save or a
 * rebuild.
 */
export function useLive(): [Live, (changes: Partial<Live>) => void] {
  const [live, setLive] = useState<Live>({ progress: null });
  const latest = useRef(live);
  const actions = useRef(0);
  const update = (changes: Partial<Live>): void =>
    setLive((latest.current = { ...latest.current, ...changes }));
  useEffect(() => {
    const poll = async (): Promise<void> => {
      const before = actions.current;
      try {
        const { stamp, progress } = await call('GET /api/status');
        const { snapshot: known, progress: shown, fault } = latest.current;
        const snapshot = stamp === known?.stamp ? known : await call('GET /api/report');
        const isNew =
          snapshot !== known || fault || JSON.stringify(progress) !== JSON.stringify(shown);
        // Drop this response if a save or a rebuild has answered meanwhile.
        if (isNew && before === actions.current) update({ snapshot, progress, fault: undefined });
      } catch (error) {
        update({ fault: (error as Error).message });
      }
      setTimeout(() => void poll(), POLL_IN_MS);
    };
    void poll();
  }, []);
  return [live, (changes) => (actions.current++, update(changes))];
}

/**
 * Sends one request at a time, since planning a large site takes seconds. `undefined` while
 * waiting.
 */
export function usePredictions(
  edits: Edit[],
  stamp: string | undefined,
): Prediction[] | string | undefined {
  const question = stamp && JSON.stringify([stamp, edits]);
  const [known, setKnown] = useState<{
    question: string;
    edits: string;
    answer: Prediction[] | string;
  }>();
  const isAsking = useRef(false);
  useEffect(() => {
    if (!question || isAsking.current || known?.question === question) return;
    isAsking.current = true;
    void call('POST /api/predict', { edits })
      .catch((error: Error) => error.message)
      .then((answer) => {
        isAsking.current = false;
        setKnown({ question, edits: JSON.stringify(edits), answer });
      });
  }, [question, known]);
  // Keep showing the prediction for the same edits, so that new hits do not make it flicker.
  return question && known?.edits === JSON.stringify(edits) ? known.answer : undefined;
}
