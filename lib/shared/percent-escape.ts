/** `%2e` for `.`. Unlike `encodeURIComponent`, it escapes any character that it is given. */
export const percentEscape = (character: string): string =>
  `%${character.charCodeAt(0).toString(16)}`;
