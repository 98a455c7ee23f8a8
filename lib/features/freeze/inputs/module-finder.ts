/** Asks webpack's factories for a module, as an import in a file that is not being built would. */
import type { Compilation } from 'webpack';
import { moduleRequester } from '../../../bundler/webpack/internals/factories';
import type { FactoryResult } from '../../../bundler/webpack/types';
import type { ModuleRequest } from '../store/types';
import type { PortablePaths } from './portable-paths';

export type ModuleFinder = (
  address: ModuleRequest,
  portablePaths: PortablePaths,
) => Promise<FactoryResult & { error?: Error }>;

/**
 * Call it before `StubFactory` wraps webpack's factories, so that it finds real modules, not stubs.
 */
export function moduleFinder(compilation: Compilation): ModuleFinder {
  const requestModule = moduleRequester(compilation);
  return (address, portablePaths) => {
    const issuer = portablePaths.absolute(address.issuer);
    const file = address.path === undefined ? '' : portablePaths.absolute(address.path);
    if (issuer === undefined || file === undefined) return Promise.resolve({});
    const request = file.replace(/[?#]/g, '\0$&') + address.request;
    const context = address.context && withPatterns(address.context);
    return requestModule({ ...address, request, issuer, context });
  };
}

export function withoutPatterns(options: object): Record<string, unknown> {
  const plain = (_name: string, value: Partial<RegExp> | undefined): unknown =>
    value?.exec ? { source: value.source, flags: value.flags } : value;
  return JSON.parse(JSON.stringify(options, plain)) as Record<string, unknown>;
}

function withPatterns(options: Record<string, unknown>): object {
  return Object.fromEntries(
    Object.entries(options as Record<string, Partial<RegExp> | undefined>).map(([name, value]) => [
      name,
      value?.source === undefined ? value : new RegExp(value.source, value.flags),
    ]),
  );
}
