/** Names for the types that webpack uses in its interface but does not export. */
import type { Chunk, Compilation, Compiler, ModuleGraph } from 'webpack';

export type Webpack = Compiler['webpack'];
export type ChunkGroup = Compilation['chunkGroups'][number];
export type Connection = NonNullable<ReturnType<ModuleGraph['getConnection']>>;
export type ExportsInfo = ReturnType<ModuleGraph['getExportsInfo']>;
export type RuntimeSpec = Chunk['runtime'];
export type Block = Parameters<Compilation['chunkGraph']['getBlockChunkGroup']>[0];
export type Logger = ReturnType<Compilation['getLogger']>;
