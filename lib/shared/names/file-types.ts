export type FileType = 'js' | 'css';

const EXTENSIONS: Record<FileType, RegExp> = { js: /\.[cm]?js($|\?)/i, css: /\.css($|\?)/i };

export const isOfType = (file: string, type: FileType): boolean => EXTENSIONS[type].test(file);

export const isScriptOrSheet = (file: string): boolean =>
  isOfType(file, 'js') || isOfType(file, 'css');
