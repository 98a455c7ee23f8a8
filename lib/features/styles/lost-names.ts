/**
 * A minimizer that takes a file for the whole page renames `@keyframes`, numbers `z-index` anew, or
 * drops a font that the file does not use. Each shows as a name that the file had, and has no more.
 */
import { COMMENT_OR_STRING } from './css-text';

const EMPTY_RULE = /(?<=^|[{};])[^{};]*\{[\s;]*\}/g;
const NAMED_AT_RULE =
  /^@(?:-\w+-)?(keyframes|counter-style|property|font-[\w-]+|custom-[\w-]+)\s*([\w-]*)/;
/** Other files may use the names that these give. */
const NAMING_PROPERTY = /^(grid|counter-|container|anchor-name|view-transition)/;
const KEYWORD = /^(auto|none|normal|initial|unset|span|row|repeat|minmax|dense|calc)$/;

/** Each as it would be written in a message, such as `@keyframes fade` or `z-index: 10`. */
export function lostNames(before: string, after: string): string[] {
  const kept = namesIn(after);
  const words = new Set(after.toLowerCase().match(/[\w-]+/g));
  const { defined, used } = namesIn(before);
  // A number that a later one overrides may go. Numbering anew shows as one that was not there.
  const isZIndex = (name: string): boolean => name.startsWith('z-index');
  const isRenumbered = [...kept.defined].some((name) => isZIndex(name) && !defined.has(name));
  return [
    ...[...defined].filter((name) => !kept.defined.has(name) && (isRenumbered || !isZIndex(name))),
    // A minimizer may move these from a longhand to its shorthand.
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
