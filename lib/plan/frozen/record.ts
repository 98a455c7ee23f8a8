import { packageOf } from '../../shared/names/package-names';
import type { BuildRecord } from '../../state/types';
import { withOwnCodeApart } from '.';

/** What a build in bypass mode takes from the state. */
export const recordForBypass = (learned: BuildRecord | undefined): BuildRecord | undefined =>
  learned && withOwnCodeApart(learned, (key) => !packageOf(key, learned));
