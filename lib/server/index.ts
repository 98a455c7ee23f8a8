export type { Files, Manifest } from '../shared/manifest';
export { collect, type CollectOptions } from './collect';
export { serve, type Handler, type ServeOptions } from './serve';
export { tags, type Tags, type TagsOptions } from './tags';
