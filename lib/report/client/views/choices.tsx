import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { printable } from '../../../shared/words';
import { choiceKey } from '../../../state/choices';
import type { BuildSummary, ChoiceRow } from '../../model/types';
import { describeEdit, overrulerOf } from '../../phrases';
import { EditorContext, type Editor } from '../editing/editor';
import { Name, Panel, Tag, type Tone } from '../parts/bits';
import { Table, type Column } from '../parts/table';
import type { ViewProps } from './view';

const SETTINGS = {
  mode: {
    learn: 'Follows what the site uses, and saves it.',
    manual: 'Keeps the bundles as they are, and learns nothing.',
    bypass: 'Freezes the bundles, so that builds skip the libraries.',
  },
  profile: {
    adaptive: 'The bundles that cost visitors least.',
    shared: 'What enough pages load, by minPages.',
    all: 'Every library, in one file.',
  },
};

const TONES: Record<ChoiceRow['status'], Tone> = {
  applied: 'good',
  pending: 'info',
  overruled: 'warn',
  blocked: 'warn',
  unmatched: 'plain',
};

export function Choices({ report }: ViewProps): VNode {
  const editor = useContext(EditorContext);
  return (
    <>
      {editor && (
        <div class="pair">
          <Setting field="mode" title="Mode" build={report.build} editor={editor} />
          <Setting field="profile" title="Profile" build={report.build} editor={editor} />
        </div>
      )}
      <Panel
        title="Saved choices"
        hint="They are in the state, so commit it. An option, a rule or a loader's mark overrules them."
      >
        <Table<ChoiceRow>
          noun="choices"
          rows={report.choices}
          keyOf={choiceKey}
          empty="Nothing was chosen yet. Tick a library or an orphan, and save."
          columns={[
            {
              head: 'For',
              sortBy: ({ target = '' }) => target,
              cell: ({ target }) => (target ? <Name text={target} /> : 'the whole site'),
            },
            { head: 'Choice', sortBy: describeEdit, cell: describeEdit },
            {
              head: 'Status',
              kind: 'wide',
              sortBy: ({ status }) => status,
              cell: ({ status, note }) => (
                <>
                  <Tag tone={TONES[status]}>{status}</Tag> {note}
                </>
              ),
            },
            ...(editor ? [undoColumn(editor)] : []),
          ]}
        />
      </Panel>
    </>
  );
}

const undoColumn = (editor: Editor): Column<ChoiceRow> => ({
  head: 'Undo',
  cell: (choice) => {
    const { field, target, value } = choice;
    const isUndone = editor.valueOf(choice) === null;
    return (
      value !== null && (
        <button
          aria-label={`${isUndone ? 'Keep' : 'Undo'} ${printable(target ?? '')} ${describeEdit(choice)}`}
          onClick={() => editor.edit({ field, target, value: isUndone ? value : null })}
        >
          {isUndone ? 'Keep' : 'Undo'}
        </button>
      )
    );
  },
});

interface SettingProps {
  field: keyof typeof SETTINGS;
  title: string;
  build: BuildSummary;
  editor: Editor;
}

function Setting({ field, title, build, editor }: SettingProps): VNode {
  const options = Object.entries(SETTINGS[field]);
  const overruler = overrulerOf(field, build.origins[field]);
  const unchosen = overruler ? build[field] : options[0]?.[0];
  const current = editor.valueOf({ field }) ?? unchosen;
  return (
    <fieldset class="panel">
      <legend>{title}</legend>
      {options.map(([value, text]) => (
        <label key={value} class="option">
          <input
            type="radio"
            name={field}
            checked={value === current}
            onChange={() => editor.edit({ field, value: value === unchosen ? null : value })}
          />
          <b>{value}</b> <span class="soft">{text}</span>
        </label>
      ))}
      {overruler && (
        <p class="hint">
          {current !== build[field] && <Tag tone="warn">overruled</Tag>} The {field} is '
          {build[field]}' for as long as {overruler} is set.
        </p>
      )}
    </fieldset>
  );
}
