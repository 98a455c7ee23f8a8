/** Reads fields of webpack's modules and blocks that its published types lack. */
import type { Compilation, Module, NormalModule } from 'webpack';
import { pluginErrors } from '../../../shared/errors';
import type { Block } from '../types';

/** In such a cycle a constant could be read before it is set, so webpack does not inline it. */
export const isInBindingCycle = ({ buildInfo }: Module): boolean =>
  Boolean(
    buildInfo?.circularKind === undefined ? buildInfo?.isCircular : buildInfo.circularKind & 1,
  );

export const hasInlinableExports = (module: Module): boolean =>
  Boolean(module.buildInfo?.inlineExports);

/** `sync`, `eager`, `lazy` and so on, for a context module or its stub. */
export const contextModeOf = (module: Module): string | undefined =>
  'resolveDependencies' in module
    ? (module as { options?: { mode: string } }).options?.mode
    : (module as { frozen?: { contextMode?: string } }).frozen?.contextMode;

export const startsOwnRuntime = (block: Block): boolean =>
  Boolean((block.groupOptions as { entryOptions?: object } | undefined)?.entryOptions);

/** Blocks nest, as in `require.ensure` within `require.ensure`. */
export const blocksOf = (parent: { blocks: Block[] }): Block[] =>
  parent.blocks.flatMap((block) => [block, ...blocksOf(block)]);

/** The root module of a concatenated module. Any other module is its own root. */
export const rootOf = (module: Module): Module =>
  (module as { rootModule?: Module }).rootModule ?? module;

/** The modules inside a concatenated module, or else the module itself. */
export const innerModulesOf = (module: Module): Module[] =>
  rootOf(module) === module ? [module] : (module as Module & { modules: Module[] }).modules;

const NO_COPY = "A worker's or a self-contained entry's copy of a bundled module may fail to build";

/** A concatenated module generates code only for the runtimes that it was made in. */
export function allowInAnyRuntime({ warnings }: Compilation, module: Module): void {
  if (rootOf(module) === module) return;
  if ('_runtime' in module) module._runtime = undefined;
  else
    warnings.push(pluginErrors.unknownInternals(['the runtime of a concatenated module'], NO_COPY));
}

/** The module that a loader is working on. */
export const moduleOfLoader = (context: { _module?: NormalModule }): NormalModule | undefined =>
  context._module;

/** Overrides a module's identifier until the returned function is called. */
export function overrideIdentifier(module: Module, identifier: string): () => void {
  module.identifier = () => identifier;
  return () => void delete (module as Partial<Module>).identifier;
}
