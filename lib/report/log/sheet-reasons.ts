import type { SheetReason } from '../../plan/styles/types';
import { listSome } from '../../shared/words';

/** Why a stylesheet is not in a bundle, for the log and the report. */

const REASONS: Record<Exclude<SheetReason['cause'], 'copies'>, (pages: string) => string> = {
  'top-of-file': () => 'its @import or @namespace works only at the top of a file',
  'relative-url': () => 'its relative url() would point elsewhere from another folder',
  'beside-fixed': () => 'it shares a file with a sheet that cannot move',
  'shared-file': () => 'a lazy import or a self-contained entry links the same file',
  'layer-order': () => "it names cascade layers before a library's sheet does",
  gain: (pages) => `its rules would be new to ${pages}`,
  order: (pages) => `linking it apart would change the order of rules in ${pages}`,
  frozen: () => 'its bundle was frozen without it',
  'few-pages': (pages) => `too few pages link it: ${pages}`,
};

/** Why one sheet is not, or not only, in a bundle. */
export const causeOf = ({ cause, pages }: SheetReason): string =>
  cause === 'copies'
    ? `the bundle would change the cascade of ${listSome(pages)}, which keeps a copy`
    : REASONS[cause](listSome(pages));
