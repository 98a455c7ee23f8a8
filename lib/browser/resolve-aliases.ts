/** An `import()` in a bundle requests an alias that starts with `prefix`. This loads its chunks. */
export default function resolveAliases(
  webpack: WebpackRequire,
  prefix: string,
  chunksByAlias: Record<ChunkId, ChunkId[] | undefined>,
): void {
  const ensure = webpack.e;
  webpack.e = (id, priority) =>
    String(id).indexOf(prefix) == 0
      ? Promise.all((chunksByAlias[id] || []).map((each) => ensure(each, priority)))
      : ensure(id, priority);
}
