/** Whether learn mode still finds anything new. The site's own code does not count: it never settles. */
import { digestOfFreezable } from '../../plan/frozen/digest';
import type { Mode } from '../../shared/options/types';
import type { BuildRecord } from '../../state/types';
import type { Learning } from '../model/types';

interface LearningContext {
  mode: Mode;
  /** What the state had before this build. */
  learned: BuildRecord | undefined;
  built: BuildRecord;
  isStoreBehind: boolean;
  previous: Learning | undefined;
}

export function describeLearning({
  mode,
  learned,
  built,
  isStoreBehind,
  previous,
}: LearningContext): Learning {
  const isAsLearned =
    learned !== undefined &&
    (mode === 'bypass' ? !isStoreBehind : digestOfFreezable(learned) === digestOfFreezable(built));
  // Only builds in learn mode count.
  const before = previous?.quietBuilds ?? 0;
  const quietBuilds = mode !== 'learn' ? before : isAsLearned ? before + 1 : 0;
  const settled = isAsLearned && quietBuilds > 0;
  return { settled, quietBuilds, summary: summarise() };

  function summarise(): string {
    if (mode === 'learn' && settled) {
      const builds = quietBuilds === 1 ? 'this build' : `the last ${quietBuilds} builds here`;
      return `Learning has settled: ${builds} learned nothing new of the libraries. mode: 'manual' would keep these bundles, and 'bypass' would also skip building them.`;
    }
    if (mode === 'learn') {
      const cause = learned ? 'changed which libraries or exports are bundled' : 'was the first';
      return `Learning has not settled: this build ${cause}. Stay in learn mode for now.`;
    }
    if (!learned) return 'Nothing was learned yet. Build once in learn mode.';
    if (settled) return `Learning had settled, and mode '${mode}' learns nothing more.`;
    if (isAsLearned)
      return `Mode '${mode}' learns nothing. A build in learn mode would show whether learning has settled.`;
    return mode === 'manual'
      ? 'The bundles differ from the state. Build once in learn mode, and commit it.'
      : 'The state has changed since the bundles were frozen. Run: npx core-library rebuild';
  }
}
