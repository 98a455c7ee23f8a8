import { buildErrors } from './build';
import { commandErrors } from './command';
import { configErrors } from './config';
import { serverErrors } from './server';
import { stateErrors } from './state';
import { storeErrors } from './store';

export { describeCause, PluginError } from './plugin-error';

/** Every error and warning that the package raises. Each names its cause and how to fix it. */
export const pluginErrors = {
  ...buildErrors,
  ...commandErrors,
  ...configErrors,
  ...serverErrors,
  ...stateErrors,
  ...storeErrors,
};
