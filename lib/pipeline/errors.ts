import type { Compilation } from 'webpack';
import { PluginError } from '../shared/errors/plugin-error';

/** Runs `step`. A `PluginError` that it throws becomes an error or a warning of the compilation. */
export function reportErrors<T>(compilation: Compilation, step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    // The files are good even if the state or the release cannot be saved.
    if (error.code.endsWith('_UNWRITABLE')) compilation.warnings.push(error);
    else compilation.errors.push(error);
    return undefined;
  }
}
