export type ErrorCode =
  | 'BAD_OPTION'
  | 'BAD_MARK'
  | 'UNKNOWN_ENTRY'
  | 'NAME_CLASH'
  | 'SHARED_NAME'
  | 'NOT_SHARED'
  | 'UNKNOWN_INTERNALS'
  | 'PLUGIN_TWICE'
  | 'PLUGIN_MISSING'
  | 'STATE_DAMAGED'
  | 'STATE_CONFLICT'
  | 'STATE_NEWER'
  | 'STATE_TOO_LARGE'
  | 'STATE_UNREADABLE'
  | 'STATE_UNWRITABLE'
  | 'STATE_MISSING'
  | 'STORE_MISSING'
  | 'STORE_DAMAGED'
  | 'STORE_NEWER'
  | 'STORE_UNWRITABLE'
  | 'STALE'
  | 'CANNOT_FREEZE'
  | 'NO_PATCH'
  | 'BAD_COMMAND'
  | 'BAD_CONFIG'
  | 'BAD_LOG'
  | 'NO_HISTORY'
  | 'CANNOT_COLLECT'
  | 'CSS_CHANGED'
  | 'CSS_EDITED'
  | 'MINIFIER_MISSING'
  | 'MINIFY_FAILED'
  | 'UNKNOWN_THEME'
  | 'BAD_MANIFEST'
  | 'BAD_REPORT'
  | 'REPORT_UNWRITABLE'
  | 'NO_BUILD'
  | 'CANNOT_LISTEN';

export class PluginError extends Error {
  readonly code: `CORE_LIBRARY_${ErrorCode}`;
  /** Tells webpack that the message is the whole story. */
  readonly hideStack = true;

  constructor(code: ErrorCode, message: string) {
    super(`[CORE_LIBRARY_${code}] ${message}`);
    this.name = 'CoreLibraryError';
    this.code = `CORE_LIBRARY_${code}`;
    // webpack-cli prints the stack of an error that a config throws.
    this.stack = `${this.name}: ${this.message}`;
  }

  /** Or it logs the whole error, which would list its fields. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.name}: ${this.message}`;
  }
}

export const describeCause = (cause: unknown): string =>
  cause instanceof Error ? cause.message : String(cause);
