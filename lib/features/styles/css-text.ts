export const COMMENT_OR_STRING = /\/\*[^]*?\*\/|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'/g;

export const withoutComments = (css: string): string =>
  css.replace(COMMENT_OR_STRING, (part) => (part.startsWith('/') ? '' : part));
