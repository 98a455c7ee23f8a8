type Reload = (this: unknown, updated: ChunkId[], ...rest: unknown[]) => unknown;

/** Has each hot update of stylesheets reload those of the chunks `moved` too. */
export default function reloadToo(
  handlers: { miniCss?: Reload } | undefined,
  moved: ChunkId[],
): void {
  const reload = handlers && handlers.miniCss;
  if (!reload) return;
  handlers.miniCss = function (updated, ...rest) {
    const all = updated.concat(moved.filter((id) => updated.indexOf(id) < 0));
    return reload.apply(this, ([all] as unknown[]).concat(rest) as Parameters<Reload>);
  };
}
