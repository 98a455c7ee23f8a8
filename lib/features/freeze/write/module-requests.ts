import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import { isNormal, locate } from '../../../bundler/webpack/graph/location';
import {
  requestDetailsOf,
  requestOf,
  staticImportOrder,
} from '../../../bundler/webpack/internals/dependencies';
import { contextModeOf } from '../../../bundler/webpack/internals/modules';
import { withoutPatterns } from '../inputs/module-finder';
import type { ModuleRequest } from '../store/types';

interface RequestContext {
  compilation: Compilation;
  portable: (file: string) => string;
}

/**
 * A request with which a later build can get `target`. `importer` may import it through a barrel
 * file.
 */
export function moduleRequestFor(
  target: Module,
  importer: Module,
  context: RequestContext,
): ModuleRequest {
  const { compilation, portable } = context;
  const direct = [...compilation.moduleGraph.getIncomingConnections(target)].filter(
    (each) => each.resolvedModule === target && each.resolvedOriginModule && each.dependency,
  );
  const connection =
    direct.find((each) => each.resolvedOriginModule === importer) ??
    direct.find((each) => locate(each.resolvedOriginModule as Module));
  const issuer = connection?.resolvedOriginModule ?? importer;
  const address = moduleRequestFrom(issuer, connection?.dependency, portable);

  const location = locate(target);
  // A relative request may resolve differently under another package manager, so store the file.
  const isPlainFile = isNormal(target) && target.userRequest === target.resource;
  if (!location) return address;
  const file = portable(location.path);
  return isPlainFile ? { ...address, path: file, request: location.query } : address;
}

export function moduleRequestFrom(
  issuer: Module,
  dependency: Dependency | null | undefined,
  portable: RequestContext['portable'],
): ModuleRequest {
  const { attributes, context: computed } = requestDetailsOf(dependency);
  const file = locate(issuer)?.path ?? '';
  const request = computed?.request ?? (dependency && requestOf(dependency)) ?? '';
  return {
    issuer: portable(contextModeOf(issuer) ? path.join(file, 'index') : file),
    layer: issuer.layer ?? undefined,
    category: dependency?.category ?? 'esm',
    request,
    isStatic: dependency && staticImportOrder(dependency) !== undefined ? true : undefined,
    attributes,
    context: computed && withoutPatterns(computed),
  };
}

/** `lodash/get`, but not `./get` or `loader!lodash/get`. */
export const namesPackage = (request: string): boolean =>
  /^[^./!\\][^!]*$/.test(request) && !/^(\w|data|file):/.test(request);
