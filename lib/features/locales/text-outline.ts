/**
 * A file's *outline* is what stays the same when it is translated: its keys and names, not its
 * sentences.
 */

export const CODE_OR_JSON = /\.([cm]?[jt]sx?|json[5c]?)$/;

/** A comment, a string with or without a colon after it, or a word. */
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|(["'`])([^\\]*?(?:\\[^][^\\]*?)*?)\1(\s*:)?|([\p{L}_$][\p{L}\d_$]*)(\s*:)?/gu;
const EXPORTED = /\b(?:export\s+(?:const|let|var)\s+|exports\.)([\w$]+)/g;
const KEYWORD =
  /^(.{1,2}|const|default|else|exports?|from|function|import|let|module|new|require|return|this|var)$/;
/** A key in YAML, Fluent, gettext or Java's properties. */
const KEY_OF_LINE = /^[ \t]*(?:msgid[ \t]+(.+)|([^\s#:=][^\r\n:=]*)[:=])/gm;

/** `name` is the file's language tag, and is ignored, as in `export const it = …`. */
export function outlineOf(file: string, whole: string, name: string): string[] {
  const text = whole.replace(
    new RegExp(`(?<![a-z])${name.replace(/\W/g, '.')}(?![a-z])`, 'gi'),
    '',
  );
  if (!CODE_OR_JSON.test(file)) {
    return [...text.matchAll(KEY_OF_LINE)].map(([, id, key]) => (id ?? key ?? '').trim());
  }

  const keys = [...text.matchAll(EXPORTED)].map(([, key = '']) => key);
  const names: string[] = [];
  const bare = text.replace(
    TOKEN,
    (token, quote?: string, string?: string, isKey?: string, word?: string, isLabel?: string) => {
      const key = (isKey && string) || (isLabel && word);
      if (key) keys.push(key);
      else if (word && !KEYWORD.test(word)) names.push(word);
      return word ? token : quote ? '""' : '';
    },
  );
  // A file without keys matches another only if the code around the strings is identical.
  return keys.length > 0 ? [...keys, ...names] : [bare.replace(/[\s;]+|(?<=""),\s*""/g, '')];
}
