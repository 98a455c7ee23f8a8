import type { State } from '../state/types';
import type { Usage } from './types';

export function usageIn(
  { traffic, history }: State,
  build: Pick<Usage, 'build' | 'everyPage' | 'folder'>,
): Usage {
  const sources = [...traffic.sources].sort(([a], [b]) => (a < b ? -1 : 1));
  return { ...build, sources: sources.map(([, source]) => source), history };
}
