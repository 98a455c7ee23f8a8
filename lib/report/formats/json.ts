/** JSON escapes only the lower control characters, and a terminal obeys the upper ones too. */
export const toJson = (report: object): string =>
  `${escaped(JSON.stringify(report, null, 2), /[\x7f-\x9f\u2028\u2029\p{Bidi_Control}]/gu)}\n`;

/** `characters` must match only inside strings. */
export const escaped = (json: string, characters: RegExp): string =>
  json.replace(characters, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
