/** A build's folder in the store. Each build and webpack mode has its own. */
export function folderName(build: string, mode = 'production'): string {
  return `${build.replace(/[^\w-]/g, (each) => `%${each.charCodeAt(0).toString(16)}`)}-${mode}`;
}
