import type { LoaderContext } from 'webpack';

export interface ReplayOptions {
  replay(context: LoaderContext<ReplayOptions>): Buffer;
}

/** Returns the stored output, so that the other loaders never run and the file is never read. */
export function pitch(this: LoaderContext<ReplayOptions>): Buffer {
  return (this.query as ReplayOptions).replay(this);
}
