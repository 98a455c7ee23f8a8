/** Records what webpack knows of a module's exports. */
import type { Compilation, Module } from 'webpack';
import { isInBindingCycle } from '../../../bundler/webpack/internals/modules';
import type { ExportsInfo } from '../../../bundler/webpack/types';
import { byFirst, compareText } from '../../../shared/compare';
import { formatPath } from '../../../shared/names/export-paths';
import type { FrozenExport, FrozenModule, ModuleLink } from '../store/types';

/** `withParts` includes nested exports, of which a JSON file may have thousands. */
export function describeExports(
  module: Module,
  { moduleGraph }: Compilation,
  withParts: boolean,
): Pick<FrozenModule, 'exports' | 'othersBut'> {
  const list = (exportsInfo: ExportsInfo): FrozenExport[] =>
    [...exportsInfo.ownedExports]
      .filter(({ provided }) => provided)
      .map((info) => {
        const target = info.getTarget(moduleGraph);
        const origin = target?.export
          ? moduleGraph.getExportsInfo(target.module).getReadOnlyExportInfoRecursive(target.export)
          : info;
        const constant = isInBindingCycle(module) ? undefined : info.canInlineProvide;
        const parts = withParts && info.exportsInfoOwned ? info.exportsInfo : undefined;
        return {
          name: info.name,
          isPure: origin?.pureProvide ? true : undefined,
          constant: constant && { kind: constant.kind, literal: constant.renderLiteral() },
          parts: parts && list(parts),
        };
      })
      .sort((a, b) => compareText(a.name, b.name));

  const exportsInfo = moduleGraph.getExportsInfo(module);
  const lacking = [...exportsInfo.ownedExports].filter(({ provided }) => provided === false);
  const isOpen = exportsInfo.otherExportsInfo.provided !== false;
  return {
    exports: list(exportsInfo),
    othersBut: isOpen ? lacking.map(({ name }) => name).sort() : undefined,
  };
}

/** The mangled names of a module's exports, which webpack must have assigned by now. */
export function findRenames(module: Module, { moduleGraph }: Compilation): ModuleLink['renames'] {
  const renames: [string, string][] = [];
  const visit = (exportsInfo: ExportsInfo, above: string[]): void => {
    for (const info of exportsInfo.ownedExports) {
      const path = [...above, info.name];
      const used = info.getUsedName(info.name, undefined);
      if (typeof used === 'string' && used !== info.name) renames.push([formatPath(path), used]);
      if (used && info.exportsInfoOwned && info.exportsInfo) visit(info.exportsInfo, path);
    }
  };
  visit(moduleGraph.getExportsInfo(module), []);
  return renames.length > 0 ? renames.sort(byFirst) : undefined;
}

export function hasInlinedExports(module: Module, { moduleGraph }: Compilation): boolean {
  return [...moduleGraph.getExportsInfo(module).ownedExports].some(
    (info) => typeof info.getUsedName(info.name, undefined) === 'object',
  );
}
