export type { Files, Manifest } from '../emit/manifest-format';
export { tags, type TagsOptions } from './tags';
