/** The hint for a failed read or write, by the system's error code. */
import { describeCause } from './plugin-error';

const CLOSE = 'the program that holds it, such as an editor or a virus scanner';

function codeOf(cause: unknown): string | undefined {
  const { code } = Object(cause) as NodeJS.ErrnoException;
  return code ?? /^E[A-Z]+\b/.exec(describeCause(cause))?.[0];
}

/** A sentence without its full stop. `cause` is an error, or its message. */
export function hintFor(
  cause: unknown,
  permissionHint = 'Make it and its folder writable',
): string {
  switch (codeOf(cause)) {
    case 'ENOSPC':
    case 'EDQUOT':
      return 'Make room on the disk';
    case 'EROFS':
      return 'Make the disk writable';
    case 'EACCES':
    case 'EPERM':
      return process.platform === 'win32' ? `${permissionHint}, or close ${CLOSE}` : permissionHint;
    case 'EBUSY':
      return `Close ${CLOSE}`;
    case 'EMFILE':
    case 'ENFILE':
      return 'Raise the limit on open files';
    case 'EIO':
      return 'Check the disk';
    case 'EEXIST':
    case 'EISDIR':
    case 'ELOOP':
    case 'ENAMETOOLONG':
    case 'ENOENT':
    case 'ENOTDIR':
    case 'ENOTEMPTY':
      return 'Check the path, and what is in its place';
    default:
      return 'Put that right';
  }
}

/** For a file that seems damaged. If it could not be opened, that comes first: it may be whole. */
export function hintForDamage(cause: string, hint: string): string {
  const cannotOpen = /^(EACCES|EBUSY|EPERM|E[MN]FILE)$/.test(codeOf(cause) ?? '');
  return cannotOpen
    ? `${hintFor(cause, 'Make it readable')}. If that does not help: ${hint}`
    : hint;
}
