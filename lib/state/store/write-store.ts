import { ifPossible } from '../../shared/files/temporary';
import { parseJson } from '../../shared/validate';
import type { StoreFiles } from './own-files';

export const INDEX = 'index.json';
export const FILES = 'files';

export interface StoreContents {
  /** Such as `.gitignore`, by name. They come first. */
  notes: Record<string, string>;
  files: ReadonlyMap<string, Buffer>;
  index: string;
  /** Whether a name in `files/` is one of ours that the new index does not need. */
  isObsolete: (name: string) => boolean;
}

/**
 * A store is an index and files named by their content. New files are written beside the old, and
 * replacing the index is the one step that switches over.
 */
export function writeContents(
  own: StoreFiles,
  { notes, files, index, isObsolete }: StoreContents,
): void {
  own.prepare();
  for (const [name, text] of Object.entries(notes)) own.write(name, text);
  own.prepare(FILES);
  const before = new Set(own.list(FILES));
  const remove = (names: string[]): void =>
    names.forEach((name) => ifPossible(() => own.remove(`${FILES}/${name}`)));
  try {
    for (const [name, content] of files) own.write(`${FILES}/${name}`, content);
    own.write(INDEX, index);
  } catch (error) {
    // Frees the space again, in case the disk is full.
    remove([...files.keys()].filter((name) => !before.has(name)));
    throw error;
  }
  remove([...before].filter(isObsolete));
}

/** The fields of a store's index, not yet checked. JSON that is not an object has none. */
export function fieldsOfIndex(
  text: string,
  damaged: (cause: string) => Error,
): Record<string, unknown> {
  const json = parseJson(text);
  if (json === undefined) throw damaged('its index is cut short, or is not JSON');
  return { ...json };
}
