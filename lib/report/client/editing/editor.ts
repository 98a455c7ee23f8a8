import { createContext } from 'preact';
import type { Edit } from '../../../state/types';

export type Subject = Omit<Edit, 'value'>;

export interface Editor {
  /** What is chosen, saved or not. `null` if nothing is. */
  valueOf(subject: Subject): Edit['value'];
  savedValueOf(subject: Subject): Edit['value'];
  edit(edit: Edit): void;
  /** The named groups that choices use. */
  groups: string[];
}

/** Absent in a report that is a file. */
export const EditorContext = createContext<Editor | undefined>(undefined);
