import path from 'node:path';

/** A key without its layer, loaders, query and qualifier. */
export const fileInKey = (key: string): string =>
  key.replace(/^(\(.+?\)\/)?([^!]+!)*|[?|].*/gs, '');

/** The path of one of the site's own files, as history and choices have it. */
export const fromStateFolder = (file: string, folder: string): string =>
  (folder ? path.posix.join(folder, file) : file).replace(/^(?!\.\.?\/)/, './');
