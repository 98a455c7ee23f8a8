import { percentEscape } from '../../shared/percent-escape';

/** A build's folder in the store. Each build and webpack mode has its own. */
export function folderName(build: string, mode = 'production'): string {
  return `${build.replace(/[^\w-]/g, percentEscape)}-${mode}`;
}
