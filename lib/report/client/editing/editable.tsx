/** The page as `core-library ui` serves it. */
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { choiceKey } from '../../../state/choices';
import type { Edit } from '../../../state/types';
import { App } from '../app';
import { Bar } from './bar';
import { ApiError, call } from './client';
import { EditorContext, type Editor } from './editor';
import { useLive, usePredictions } from './hooks';

interface Draft {
  edits: Edit[];
  /** The version of the state when the first edit was made. */
  stateVersion?: string;
}

const NO_DRAFT: Draft = { edits: [] };

export function Editable(): VNode {
  const [{ snapshot, progress, fault }, update] = useLive();
  const [draft, setDraft] = useState(NO_DRAFT);
  const [notice, setNotice] = useState<{ text: string; isFault: boolean }>();
  const { edits } = draft;
  const choices = snapshot?.report.choices ?? [];
  const isPending = choices.some(({ status }) => status === 'pending');
  const predictions = usePredictions(
    edits,
    edits.length > 0 || isPending ? snapshot?.stamp : undefined,
  );
  useEffect(() => {
    const warn = (event: Event): void => void (edits.length > 0 && event.preventDefault());
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [edits]);

  const editor = useMemo((): Editor => {
    const valuesOf = (list: Edit[]): Map<string, Edit['value']> =>
      new Map(list.map((each) => [choiceKey(each), each.value]));
    const [saved, all] = [valuesOf(choices), valuesOf([...choices, ...edits])];
    return {
      valueOf: (subject) => all.get(choiceKey(subject)) ?? null,
      savedValueOf: (subject) => saved.get(choiceKey(subject)) ?? null,
      groups: [...choices, ...edits].flatMap(
        ({ field, value }) => (field === 'group' && value) || [],
      ),
      edit(edit) {
        setNotice(undefined);
        setDraft((old) => {
          const others = old.edits.filter((each) => choiceKey(each) !== choiceKey(edit));
          const next =
            edit.value === (saved.get(choiceKey(edit)) ?? null) ? others : [...others, edit];
          return next.length > 0
            ? { edits: next, stateVersion: old.stateVersion ?? snapshot?.stateVersion }
            : NO_DRAFT;
        });
      },
    };
  }, [snapshot, edits]);
  if (!snapshot)
    return (
      <main>
        <h1>Core library report</h1>
        <p role="status">{fault ?? 'Loading…'}</p>
      </main>
    );

  const act = async (rebuilds: boolean): Promise<void> => {
    setNotice(undefined);
    try {
      if (edits.length > 0) {
        const stateVersion = draft.stateVersion ?? snapshot.stateVersion;
        update({ snapshot: await call('POST /api/save', { edits, stateVersion }) });
        setDraft((now) => ({ edits: now.edits.filter((each) => !edits.includes(each)) }));
        const isFrozen = !rebuilds && snapshot.report.bundles.some(({ frozen }) => frozen);
        const next = isFrozen
          ? 'Rebuild, since the bundles are frozen, and commit both.'
          : 'Commit it.';
        setNotice({ text: `Saved in ${snapshot.stateName}. ${next}`, isFault: false });
      }
      if (rebuilds) update({ progress: (await call('POST /api/rebuild', {})).progress });
    } catch (error) {
      if (error instanceof ApiError && error.status === 409) {
        update({ snapshot: await call('GET /api/report').catch(() => snapshot) });
        setDraft((now) => ({ edits: now.edits }));
      }
      setNotice({ text: (error as Error).message, isFault: true });
    }
  };

  return (
    <EditorContext.Provider value={editor}>
      <App
        report={snapshot.report}
        footer={(build) => (
          <Bar
            edits={edits}
            build={snapshot.report.builds.length > 1 ? build : undefined}
            isPending={isPending}
            prediction={
              Array.isArray(predictions)
                ? predictions.find((each) => each.build === build)
                : predictions
            }
            progress={progress}
            notice={fault ? { text: fault, isFault: true } : notice}
            onDiscard={() => (setDraft(NO_DRAFT), setNotice(undefined))}
            onSave={(rebuilds) => void act(rebuilds)}
          />
        )}
      />
    </EditorContext.Provider>
  );
}
