export type { Files, Manifest } from '../emit/manifest-format';
export { serve, type Handler, type ServeOptions } from './serve';
export { tags, type Tags, type TagsOptions } from './tags';
