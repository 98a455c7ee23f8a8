/**
 * Reads the nested keys of Yarn's and pnpm's lockfiles, and leaves lists and inline objects as text.
 * A YAML parser takes a second for each revision of a large one, and a history has hundreds.
 */
export interface IndentedSection {
  [key: string]: IndentedSection | string | undefined;
}

/** Yarn 1 has no colon between a key and its value. */
const PAIR = /^("[^"]*"|'[^']*'|\S+?):? +(.*)$/;

export const unquoted = (text: string): string => text.replace(/^["']|["']$/g, '');

/** With no prototype, since a package may be called `constructor`. */
const emptySection = (): IndentedSection => Object.create(null) as IndentedSection;

export const sectionOf = (value: IndentedSection[string]): IndentedSection =>
  typeof value === 'object' ? value : emptySection();

export const textOf = (value: IndentedSection[string]): string | undefined =>
  typeof value === 'string' ? value : undefined;

export function readIndented(text: string): IndentedSection {
  const top = emptySection();
  const open = [{ indent: -1, section: top }];
  for (const line of text.split('\n')) {
    const content = line.trim();
    if (content === '' || content.startsWith('#')) continue;
    if (content.startsWith('<<<<<<<')) throw new SyntaxError('A conflict was committed.');
    const indent = line.indexOf(content);
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const section = open.at(-1)?.section ?? top;
    if (content.endsWith(':')) {
      // pnpm may write two documents to one file.
      const key = unquoted(content.slice(0, -1));
      open.push({ indent, section: (section[key] = sectionOf(section[key])) });
    } else {
      const [, key, value = ''] = PAIR.exec(content) ?? [];
      if (key) section[unquoted(key)] = unquoted(value);
    }
  }
  return top;
}
