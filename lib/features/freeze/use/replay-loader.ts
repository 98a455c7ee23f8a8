import type { LoaderContext } from 'webpack';

export interface ReplayOptions {
  replay(context: LoaderContext<ReplayOptions>): Buffer;
}

/** Answers from the store, so that the loaders after it never run and the file is never read. */
export function pitch(this: LoaderContext<ReplayOptions>): Buffer {
  return (this.query as ReplayOptions).replay(this);
}
