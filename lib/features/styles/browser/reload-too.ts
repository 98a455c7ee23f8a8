type Reload = (this: unknown, updated: ChunkId[], ...rest: unknown[]) => unknown;

/** Makes each hot update of CSS also reload the stylesheets of the chunks `moved`. */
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
