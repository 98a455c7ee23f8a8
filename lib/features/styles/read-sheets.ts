import {
  isHoisted,
  isRelativeUrl,
  type SheetModule,
} from '../../bundler/webpack/internals/mini-css';
import type { SiteModule } from '../../plan/graph';
import type { Sheet } from '../../plan/styles/types';
import type { Mark } from '../../shared/options/types';
import { COMMENT_OR_STRING, withoutComments } from './css-text';

const URL_IN_CSS = /\burl\(\s*["']?([^"')\s]*)/gi;

/** Reads what the planner needs from a sheet's text. */
export function describeSheet(
  module: SheetModule,
  { key, packageLabel }: SiteModule,
  context: { mark: Mark; changesFolder: boolean },
): Sheet {
  const text = module.content.toString();
  const code = withoutComments(text);
  const bare = code.replace(COMMENT_OR_STRING, '""');
  const isLoneImport = isHoisted(text) && !/;\s*\S/.test(bare.replace(/url\([^)]*\)/, ''));
  const hasRelativeUrl = (): boolean =>
    [...code.matchAll(URL_IN_CSS)].some(([, url = '']) => isRelativeUrl(url));

  let bailoutReason: Sheet['bailoutReason'];
  if (!isLoneImport && /@(import|namespace)\b/i.test(bare)) bailoutReason = 'top-of-file';
  else if (context.changesFolder && hasRelativeUrl()) bailoutReason = 'relative-url';
  return {
    key,
    packageLabel,
    mark: context.mark,
    bytes: code.trim().length,
    isHoisted: isHoisted(text),
    hasLayers:
      typeof module.layer === 'string' || (isLoneImport ? /\blayer\b/i : /@layer\b/i).test(bare),
    media: module.media || undefined,
    bailoutReason,
  };
}
