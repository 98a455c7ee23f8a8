import path from 'node:path';
import { isPackageName, nameInLabel } from './package-names';

/** A key without its layer, loaders, query and qualifier. */
export const fileInKey = (key: string): string =>
  key.replace(/^(\(.+?\)\/)?([^!]+!)*|[?|].*/gs, '');

/** The path of one of the site's own files, as history and choices have it. */
export const fromStateFolder = (file: string, folder: string): string =>
  (folder ? path.posix.join(folder, file) : file).replace(/^(?!\.\.?\/)/, './');

/** Whether a path has a step up. webpack drops a zero, which is its escape. */
export const climbs = (file: string): boolean =>
  file.replaceAll('\0', '').split(/[\\/]/).includes('..');

const PACKAGE_KEY = /^(?:\(.+?\)\/)?((?:@[^/]+\/)?[^/.!][^/!]*)\/([^?|!]+)(?:\?[^|!]*)?(?:\|.*)?$/s;

/** Only a package's key is ever turned into a file. Others are compared with what pages import. */
export function leavesItsPackage(key: string): boolean {
  const [, label = '', file = ''] = PACKAGE_KEY.exec(key) ?? [];
  return climbs(file) && isPackageName(nameInLabel(label));
}
