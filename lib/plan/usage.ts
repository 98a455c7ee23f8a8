import { byFirst } from '../shared/compare';
import type { State } from '../state/types';
import type { Usage } from './types';

export function usageIn(
  { traffic, history }: State,
  build: Pick<Usage, 'build' | 'everyPage' | 'folder'>,
): Usage {
  const sources = [...traffic.sources].sort(byFirst);
  return { ...build, sources: sources.map(([, source]) => source), history };
}
