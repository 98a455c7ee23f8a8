/** Of paths as git writes them, with `.` for the top. A folder is in itself. */
export const isIn = (file: string, folder: string): boolean =>
  folder === '.' || `${file}/`.startsWith(`${folder}/`);
