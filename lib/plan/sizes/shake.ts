/**
 * Roughly what tree shaking would leave of a script. The result is only measured and never run, so
 * regular expressions will do. A parser would take as long as the minimizer.
 */

/** Matches a string. An unclosed one ends with its line or the source, to avoid backtracking. */
const quoted = (mark: string, end: string): string =>
  String.raw`${mark}[^${mark}\\${end}]*(?:\\[^][^${mark}\\${end}]*){0,999}${mark}?`;
const REGEXP = String.raw`/(?<=[(,=:!&|?] ?/)(?![/*])(?:[^/\\\n]|\\.){1,999}/`;
const LITERAL = [quoted('"', '\\n'), quoted("'", '\\n'), quoted('`', ''), REGEXP].join('|');
const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;

const COMMENTS = new RegExp(`(${LITERAL})|${COMMENT}`, 'g');
const WORDS = /(?<![\w$]|[^.]\.)[A-Za-z_$][\w$]*/g;

/** Published code indents all but its top level. */
const STATEMENT_START =
  /\n(?=(?:export|function|async|class|const|let|var)\b)|\n(?<=[;}]\n+)(?=[\w$(])/;
/** The brackets, and the places where a statement or a variable ends if it is outside them all. */
const STRUCTURE = new RegExp(
  String.raw`${LITERAL}|([{([])|([})\]])|([;,]|\n(?=[ \t]+(?:export|function|class|const|let|var)\b))`,
  'g',
);
const VARIABLES = /^(?:export )?(?:const|let|var)\b/;
const DECLARATION =
  /^(?:export )?(?:default )?(?:async )?(?:function\*?|class|const|let|var) +([\w$]+)(?![\w$]| = (?:new )?[\w$.]+\()/;

/** Drops the top-level declarations that neither `roots` nor any other statement refers to. */
export function shake(source: string, roots: string[]): string {
  // The `~` keeps a pure call from looking like one with side effects.
  const text = source.replace(
    COMMENTS,
    (all, literal?: string) => literal ?? (all.includes('__PURE__') ? '~' : ''),
  );
  const statements = text.split(STATEMENT_START).flatMap(splitDeclarations);
  const positionsByName = new Map<string, number>();
  const kept = new Set<number>();
  statements.forEach((statement, position) => {
    const name = DECLARATION.exec(statement)?.[1];
    if (name === undefined || positionsByName.has(name)) kept.add(position);
    else positionsByName.set(name, position);
  });

  const keep = (name: string): void => {
    const position = positionsByName.get(name);
    if (position !== undefined) kept.add(position);
  };
  roots.forEach(keep);
  for (const position of kept) statements[position]?.match(WORDS)?.forEach(keep);
  return statements.filter((_, position) => kept.has(position)).join('\n');
}

/** A declaration may have others behind it: minified code has them all on one line. */
function splitDeclarations(text: string): string[] {
  if (!DECLARATION.test(text)) return [text];
  const pieces: string[] = [];
  let [depth, start, keyword] = [0, 0, ''];
  for (const { 0: token, 1: opens, 2: closes, 3: ends, index } of text.matchAll(STRUCTURE)) {
    depth += opens ? 1 : closes ? -1 : 0;
    const end = index + token.length;
    const endsBlock = token === '}' && /^\s*[\w$]/.test(text.slice(end, end + 20));
    if (depth !== 0 || !(ends ?? endsBlock)) continue;
    const piece = keyword + text.slice(start, end).trimStart();
    keyword = token === ',' && VARIABLES.test(piece) ? 'var ' : '';
    pieces.push(piece);
    start = end;
  }
  // Unbalanced brackets mean that the code was misread. Keep it all, to be safe.
  return depth === 0 ? [...pieces, keyword + text.slice(start).trimStart()] : [`;${text}`];
}
