/**
 * Roughly what a minimizer would leave of a script: no comments, no spaces, and one letter for each
 * variable. It reads every byte of the site, and a loop is several times as fast as a regular
 * expression.
 */
const codeOf = (character: string): number => character.charCodeAt(0);
const [SLASH, STAR, DOT, COLON] = [codeOf('/'), codeOf('*'), codeOf('.'), codeOf(':')];
const [BACKSLASH, BACKTICK, NEWLINE, SPACE] = [
  codeOf('\\'),
  codeOf('`'),
  codeOf('\n'),
  codeOf(' '),
];

const tableOf = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
const IN_WORD = tableOf(/[\w$]/);
const IS_DIGIT = tableOf(/\d/);
const IS_QUOTE = tableOf(/["'`]/);
const MAY_PRECEDE_REGEXP = tableOf(/[(,=:!&|?]/);
/** If no closing slash comes within this many bytes, the first was probably a division. */
const LONGEST_REGEXP = 1000;

const SHORT_NAMES = Buffer.from('etnrisoaclu');
const KEPT_WORDS = new Set(
  `async await break case catch class const continue default delete else extends finally for function
  if in instanceof let new null of return static super switch this throw try typeof var void while
  Array Date Error JSON Map Math Number Object Promise Set String Symbol document window`
    .split(/\s+/)
    .map((word) => hashOf(Buffer.from(word), 0, word.length)),
);

export function squeeze(source: string): Uint8Array {
  const text = Buffer.from(source);
  const output = Buffer.allocUnsafe(text.length);
  let length = 0;
  for (let start = 0, end; start < text.length; start = end) {
    const code = text[start]!;
    end = start + 1;
    if (code <= SPACE) continue;
    if (IN_WORD[code]) {
      while (end < text.length && IN_WORD[text[end]!]) end++;
      if (isVariable(text, start, end)) {
        output[length++] = SHORT_NAMES[(end - start + text[start + 1]!) % SHORT_NAMES.length]!;
        continue;
      }
    } else if (IS_QUOTE[code]) end = Math.min(endOfLiteral(text, start, text.length), text.length);
    else if (code === SLASH && (text[end] === SLASH || text[end] === STAR)) {
      end = endOfComment(text, start);
      continue;
    } else if (code === SLASH) end = endOfRegExp(text, start);
    for (let at = start; at < end; at++) output[length++] = text[at]!;
  }
  return output.subarray(0, length);
}

function isVariable(text: Buffer, start: number, end: number): boolean {
  const isProperty = (start > 0 && text[start - 1] === DOT) || text[end] === COLON;
  if (end - start < 3 || isProperty || IS_DIGIT[text[start]!]) return false;
  return !KEPT_WORDS.has(hashOf(text, start, end));
}

function hashOf(text: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + text[at]!) & 0x3fffffff;
  return hash;
}

/** An unclosed string ends with its line, so a misread quote spoils only that line. */
function endOfLiteral(text: Buffer, start: number, limit: number): number {
  const mark = text[start];
  let at = start + 1;
  for (; at < limit && text[at] !== mark; at++) {
    if (text[at] === BACKSLASH) at++;
    else if (text[at] === NEWLINE && mark !== BACKTICK) return at;
  }
  return at + 1;
}

function endOfRegExp(text: Buffer, start: number): number {
  const before = text[start - (text[start - 1] === SPACE ? 2 : 1)] ?? 0;
  if (!MAY_PRECEDE_REGEXP[before]) return start + 1;
  const end = endOfLiteral(text, start, Math.min(start + LONGEST_REGEXP, text.length));
  return text[end - 1] === SLASH ? end : start + 1;
}

function endOfComment(text: Buffer, start: number): number {
  const closer = text[start + 1] === SLASH ? '\n' : '*/';
  const found = text.indexOf(closer, start + 2);
  return found < 0 ? text.length : found + closer.length;
}
