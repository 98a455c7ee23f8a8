export const quote = (text: unknown): string => JSON.stringify(text);

export function quoteSome(names: readonly string[]): string {
  const shown = names.slice(0, 12).map(quote).join(', ');
  return names.length > 12 ? `${shown} and ${names.length - 12} more` : shown;
}

export function bulleted(lines: string[]): string[] {
  const shown = lines.length > 8 ? [...lines.slice(0, 7), `and ${lines.length - 7} more`] : lines;
  return shown.map((line) => `  ${line}`);
}

export const LEFT_ALONE = 'The file was left as it is.';
