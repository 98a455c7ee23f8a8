export const toSlashes = (file: string): string => file.replaceAll('\\', '/');
