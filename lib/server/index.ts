export type { Files, Manifest } from '../emit/manifest-format';
export { tags, type Tags, type TagsOptions } from './tags';
