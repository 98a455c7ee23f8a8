/** The controls that edit a row of the libraries or the orphans. */
import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { isChoosableGroup, isNamedGroup, LIBRARIES, SITE } from '../../../shared/names/groups';
import { printable } from '../../../shared/words';
import { choiceKey } from '../../../state/choices';
import type { BuildReport } from '../../model/builds';
import type { EditableRow } from '../../model/types';
import { Tag } from '../parts/bits';
import { EditorContext } from './editor';

/** Where a row is if nothing is chosen for it. */
export interface DefaultPlacement {
  usualGroup: string;
  isSitewide: boolean;
  isPartly?: boolean;
}

// No group's name has a space.
const [AUTOMATIC, NONE, NEW] = ['', ' none', ' new'];

export function GroupControl(
  props: DefaultPlacement & { row: EditableRow; report: BuildReport },
): VNode | null {
  const { row, report, usualGroup, isSitewide, isPartly = false } = props;
  const editor = useContext(EditorContext)!;
  const [isNaming, setNaming] = useState(false);
  const select = useRef<HTMLSelectElement>(null);
  if (!row.target) return null;

  const subject = { field: 'group', target: row.target } as const;
  const [value, saved] = [editor.valueOf(subject), editor.savedValueOf(subject)];
  if (!row.movable && value === null && saved === null) return null;
  const savedChoice = report.choices.find((choice) => choiceKey(choice) === choiceKey(subject));
  const unchosen = saved === null ? isSitewide : !saved;
  const isTicked = value === null ? unchosen : Boolean(value);
  const choose = (group: string | false | null): void => editor.edit({ ...subject, value: group });
  const toggle = (): void => {
    if (value !== null && isTicked !== unchosen) choose(null);
    else choose(isTicked ? false : saved || usualGroup);
  };
  const named = report.bundles.map(({ group }) => group).filter(isNamedGroup);
  const groups = new Set([LIBRARIES, SITE, ...named, ...editor.groups]);
  const name = printable(row.name);

  return (
    <span class={`control ${value === saved ? '' : 'edited'}`}>
      <input
        type="checkbox"
        aria-label={`${name} is sitewide`}
        checked={isTicked}
        indeterminate={value === null && saved === null && isPartly}
        onChange={toggle}
      />
      <select
        ref={select}
        aria-label={`Group of ${name}`}
        value={isNaming ? NEW : value === false ? NONE : (value ?? AUTOMATIC)}
        onChange={({ currentTarget: { value: picked } }) => {
          setNaming(picked === NEW);
          if (picked !== NEW) choose(picked === NONE ? false : picked || null);
        }}
      >
        <option value={AUTOMATIC}>automatic</option>
        <option value={NONE}>no bundle</option>
        {[...groups].map((group) => (
          <option key={group} value={group}>
            {group}
          </option>
        ))}
        <option value={NEW}>new group…</option>
      </select>
      {isNaming && (
        <GroupName
          onDone={(group) => {
            if (group) choose(group);
            setNaming(false);
            select.current?.focus();
          }}
        />
      )}
      <SetBy decider={row.setBy.group} isChosen={value !== null} />
      {value === saved && savedChoice?.status === 'blocked' && <Tag tone="warn">blocked</Tag>}
      {value === saved && savedChoice?.status === 'pending' && <Tag tone="info">not built yet</Tag>}
    </span>
  );
}

function GroupName({ onDone }: { onDone: (group?: string) => void }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const field = input.current!;
    const isValid = isChoosableGroup(field.value);
    field.setCustomValidity(
      isValid || key !== 'Enter'
        ? ''
        : 'Use up to 40 lower-case letters, digits and dashes, and no name of a built-in bundle.',
    );
    if (key === 'Escape') onDone();
    if (key === 'Enter' && field.reportValidity()) onDone(field.value);
  };
  return (
    <input
      ref={input}
      type="text"
      size={12}
      aria-label="Name of the new group"
      placeholder="name, then Enter"
      onKeyDown={onKeyDown}
    />
  );
}

export function MinifyControl({ row }: { row: EditableRow }): VNode | null {
  const editor = useContext(EditorContext)!;
  if (!row.target) return null;
  const subject = { field: 'minify', target: row.target } as const;
  const [value, decider] = [editor.valueOf(subject), row.setBy.minify];
  return (
    <span class={`control ${value === editor.savedValueOf(subject) ? '' : 'edited'}`}>
      <input
        type="checkbox"
        aria-label={`Minify ${printable(row.name)}`}
        checked={value === null && (!decider || row.minify)}
        disabled={value === null && Boolean(decider) && !row.minify}
        onChange={() => editor.edit({ ...subject, value: value === null ? false : null })}
      />
      <SetBy decider={decider} isChosen={value !== null} />
    </span>
  );
}

const SetBy = ({ decider, isChosen }: { decider?: string; isChosen: boolean }): VNode | null =>
  decider ? (
    <Tag tone={isChosen ? 'warn' : 'plain'}>
      {isChosen ? 'overruled' : 'set'} by {decider}
    </Tag>
  ) : null;
