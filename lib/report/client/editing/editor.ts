import { createContext } from 'preact';
import type { Edit } from '../../../state/types';

export type EditTarget = Omit<Edit, 'value'>;

export interface Editor {
  /** What is chosen, saved or not. `null` if nothing is. */
  valueOf(subject: EditTarget): Edit['value'];
  savedValueOf(subject: EditTarget): Edit['value'];
  edit(edit: Edit): void;
  /** The named groups that choices use. */
  groups: string[];
}

/** Undefined in a report that was saved as a file, which cannot be edited. */
export const EditorContext = createContext<Editor | undefined>(undefined);
