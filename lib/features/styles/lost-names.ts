/**
 * A minimizer that assumes a file has all of a page's CSS may rename `@keyframes`, renumber
 * `z-index`, or drop a font that the file does not use. Each such edit removes a name from the
 * file.
 */
import { COMMENT_OR_STRING } from './css-text';

const EMPTY_RULE = /(?<=^|[{};])[^{};]*\{[\s;]*\}/g;
const NAMED_AT_RULE =
  /^@(?:-\w+-)?(keyframes|counter-style|property|font-[\w-]+|custom-[\w-]+)\s*([\w-]*)/;
/** Properties that define names which other files may use. */
const NAMING_PROPERTY = /^(grid|counter-|container|anchor-name|view-transition)/;
const KEYWORD = /^(auto|none|normal|initial|unset|span|row|repeat|minmax|dense|calc)$/;

/** The names that `after` lacks, as a message shows them: `@keyframes fade`, `z-index: 10`. */
export function lostNames(before: string, after: string): string[] {
  const kept = namesIn(after);
  const words = new Set(after.toLowerCase().match(/[\w-]+/g));
  const { defined, used } = namesIn(before);
  // An overridden `z-index` may be dropped safely. Only a new value shows renumbering.
  const isZIndex = (name: string): boolean => name.startsWith('z-index');
  const isRenumbered = [...kept.defined].some((name) => isZIndex(name) && !defined.has(name));
  return [
    ...[...defined].filter((name) => !kept.defined.has(name) && (isRenumbered || !isZIndex(name))),
    // Compared as words, since a minimizer may move them from a longhand property to its shorthand.
    ...[...used].filter((word) => !words.has(word)),
  ];
}

function namesIn(css: string): { defined: Set<string>; used: Set<string> } {
  let text = css.replace(COMMENT_OR_STRING, (part) =>
    part.startsWith('/') ? '' : ` ${part.replace(/[^\w -]/g, '')} `,
  );
  text = text.replace(/\burl\([^)]*\)/gi, '');
  for (let length; length !== text.length;) {
    length = text.length;
    text = text.replace(EMPTY_RULE, '');
  }

  const [defined, used] = [new Set<string>(), new Set<string>()];
  let isFontFace = false;
  for (const [, part = '', end] of text.matchAll(/([^{};]*)([{};])/g)) {
    const statement = part.trim();
    const [, rule, name] = NAMED_AT_RULE.exec(statement) ?? [];
    if (end === '{') isFontFace = rule === 'font-face';
    if (rule) defined.add(`@${rule} ${name}`.trim());
    else if (statement.startsWith('@')) continue;
    else if (end === '{') {
      const selector = statement.replace(/\[[^\]]*\]/g, '');
      for (const [each] of selector.matchAll(/(?<!\\)[.#][a-z_-][\w-]*/gi)) defined.add(each);
    } else {
      const [, property = '', value = ''] = /^([\w-]+)\s*:(.*)$/s.exec(statement) ?? [];
      const words = value.toLowerCase().match(/(?<![\w.-])[a-z_][\w-]*/g) ?? [];
      if (property.startsWith('--')) defined.add(property);
      else if (property === 'z-index' && /^\s*\d/.test(value))
        defined.add(`z-index: ${parseInt(value)}`);
      else if (property === 'font-family') {
        if (isFontFace) defined.add(`@font-face ${words.join(' ')}`);
      } else if (NAMING_PROPERTY.test(property)) {
        for (const word of words) if (!KEYWORD.test(word) && word !== 'important') used.add(word);
      }
    }
  }
  return { defined, used };
}
