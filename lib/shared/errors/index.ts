import { buildProblems } from './build';
import { commandProblems } from './command';
import { configProblems } from './config';
import { serverProblems } from './server';
import { stateProblems } from './state';
import { storeProblems } from './store';

export { describeCause, Problem } from './plugin-error';

/** Every error and warning that the package raises. Each names its cause and its cure. */
export const problems = {
  ...buildProblems,
  ...commandProblems,
  ...configProblems,
  ...serverProblems,
  ...stateProblems,
  ...storeProblems,
};
