/** Names for the types that webpack uses in its interface but does not export. */
import type { Chunk, Compilation, ModuleGraph } from 'webpack';

export type ChunkGroup = Compilation['chunkGroups'][number];
export type Connection = NonNullable<ReturnType<ModuleGraph['getConnection']>>;
export type ExportInfo = ReturnType<ModuleGraph['getExportInfo']>;
export type RuntimeSpec = Chunk['runtime'];
export type Block = Parameters<Compilation['chunkGraph']['getBlockChunkGroup']>[0];
export type ExportsInfo = ReturnType<ModuleGraph['getExportsInfo']>;
export type ModuleFactory = Pick<Compilation['params']['normalModuleFactory'], 'create'>;
export type FactoryData = Parameters<ModuleFactory['create']>[0];
export type FactoryResult = NonNullable<Parameters<Parameters<ModuleFactory['create']>[1]>[1]>;
