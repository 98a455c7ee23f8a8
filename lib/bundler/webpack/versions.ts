import type { Compiler } from 'webpack';
import { pluginErrors, type PluginError } from '../../shared/errors';

const OLDEST_MINOR = 75;

/** Returns an error if the compiler is not a supported version of webpack. */
export function findUnsupported(compiler: Compiler): PluginError | undefined {
  // webpack before 5.1 lacks `compiler.webpack`, and Rspack reports a webpack version in it.
  const { version, rspackVersion } = (compiler.webpack ?? {}) as {
    version?: string;
    rspackVersion?: string;
  };
  const [major, minor = 0] = (version ?? '').split('.').map(Number);
  if (!rspackVersion && major === 5 && minor >= OLDEST_MINOR) return undefined;
  // Rspack has neither `optimizeDependencies`, where the plan is made, nor `optimizeChunks`.
  const found = rspackVersion
    ? `Rspack ${rspackVersion}, which lacks hooks that the plugin uses`
    : version
      ? `webpack ${version}`
      : 'a webpack older than 5.1';
  return pluginErrors.otherBundler(found, `5.${OLDEST_MINOR}`);
}
