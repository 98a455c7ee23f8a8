import type { Compiler } from 'webpack';
import { pluginErrors, type PluginError } from '../../shared/errors';

const OLDEST_MINOR = 75;

/** Says why the plugin cannot work with this compiler, if it cannot. */
export function findUnsupported(compiler: Compiler): PluginError | undefined {
  // webpack before 5.1 lacks this field, and Rspack gives a webpack's version in it.
  const { version, rspackVersion } = (compiler.webpack ?? {}) as {
    version?: string;
    rspackVersion?: string;
  };
  const [major, minor = 0] = (version ?? '').split('.').map(Number);
  if (!rspackVersion && major === 5 && minor >= OLDEST_MINOR) return undefined;
  const found = rspackVersion
    ? `Rspack ${rspackVersion}, which lacks hooks that the plugin uses`
    : version
      ? `webpack ${version}`
      : 'a webpack older than 5.1';
  return pluginErrors.otherBundler(found, `5.${OLDEST_MINOR}`);
}
