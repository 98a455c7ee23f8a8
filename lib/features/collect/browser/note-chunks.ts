import type { Note } from './make-note';

/** Reports each lazy chunk that the page loads. */
export default function noteChunks(webpack: WebpackRequire, note: Note): void {
  const ensure = webpack.e;
  webpack.e = (id, priority) => {
    note('chunks', String(id));
    return ensure(id, priority);
  };
}
