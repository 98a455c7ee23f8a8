import { hierarchy, treemap, treemapSquarify, type HierarchyRectangularNode } from 'd3-hierarchy';
import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatSize, printable } from '../../../shared/words';
import { colourOf, Panel } from '../parts/bits';
import { matcher, Search } from '../parts/table';
import { treeOf, type Branch } from './tree';
import type { ViewProps } from './view';

type Tile = HierarchyRectangularNode<Branch>;

const LEVELS = 3;
const HEADER = 24;
/** A smaller tile is drawn whole, without its parts. */
const [OPEN_WIDTH, OPEN_HEIGHT] = [90, 70];
const LEAST_SIDE = 3;
const STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

export function Treemap({ report, ask }: ViewProps): VNode {
  const [query, setQuery] = useState('');
  const [field, setField] = useState<'gzipBytes' | 'bytes'>('gzipBytes');
  const [names, setNames] = useState<string[]>([]);
  const map = useRef<HTMLDivElement>(null);
  const followsFocus = useRef(false);
  const [width, height] = useSize(map);
  const root = useMemo(() => {
    const matches = matcher(query);
    return treeOf(
      report.modules.filter(({ name }) => matches(name.toLowerCase())),
      field,
    );
  }, [report, query, field]);
  const trail = [root];
  for (const name of names) {
    const next = trail.at(-1)?.children.find((each) => each.name === name && !each.module);
    if (!next) break;
    trail.push(next);
  }
  const top = trail.at(-1)!;
  const tiles = useMemo(() => layOut(top, width, height), [top, width, height]);
  const buttons = (): HTMLElement[] => [...(map.current?.querySelectorAll('button') ?? [])];
  useLayoutEffect(() => {
    if (followsFocus.current) buttons()[0]?.focus({ preventScroll: true });
    followsFocus.current = false;
  }, [tiles]);

  const goTo = (branches: Branch[]): void => {
    followsFocus.current = branches.at(-1) !== top;
    setNames(branches.slice(1).map(({ name }) => name));
  };
  const open = (tile: Tile): void =>
    tile.data.module
      ? ask([tile.data.module])
      : goTo([
          ...trail,
          ...tile
            .ancestors()
            .reverse()
            .slice(1)
            .map(({ data }) => data),
        ]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (step) buttons()[buttons().indexOf(event.target as HTMLElement) + step]?.focus();
    else if (event.key === 'Escape' && trail.length > 1) goTo(trail.slice(0, -1));
    else return;
    event.preventDefault();
  };

  return (
    <Panel
      title="Treemap"
      hint="Each module once, where it is. × 3 marks what three files hold. Press a tile to open it. Arrow keys move between tiles, and Escape goes back."
    >
      <div class="tools">
        <Search noun="the treemap" value={query} onInput={setQuery} />
        <ol class="trail" aria-label="Way to this level">
          {trail.map((branch, at) => (
            <li key={at}>
              <button
                class="link"
                aria-current={branch === top}
                onClick={() => goTo(trail.slice(0, at + 1))}
              >
                {printable(branch.name)}
              </button>
            </li>
          ))}
        </ol>
        <span class="soft" role="status">
          {formatSize(top.size)}
        </span>
        <select
          aria-label="Size"
          value={field}
          onChange={({ currentTarget }) => setField(currentTarget.value as typeof field)}
        >
          <option value="gzipBytes">gzip</option>
          <option value="bytes">raw</option>
        </select>
      </div>
      <div class="treemap" ref={map} role="group" aria-label="Tiles" onKeyDown={onKeyDown}>
        {tiles.length === 0 && <p class="empty">Nothing matches.</p>}
        {tiles.map((tile, at) => {
          const { x0, x1, y0, y1, depth, data } = tile;
          const [name, size] = [
            printable(data.name),
            formatSize(data.size) + ((data.copies ?? 1) > 1 ? ` × ${data.copies}` : ''),
          ];
          const place = {
            left: `${x0}px`,
            top: `${y0}px`,
            width: `${x1 - x0}px`,
            height: `${y1 - y0}px`,
          };
          const hasLabel = x1 - x0 > 44 && y1 - y0 > 20;
          return (
            <button
              key={at}
              class={`tile level-${depth} ${isOpen(tile) ? 'open' : ''}`}
              style={{ ...colourOf(report, data.bundle), ...place }}
              tabIndex={at === 0 ? 0 : -1}
              title={`${printable(data.module?.name ?? data.name)}, ${size}`}
              onClick={() => open(tile)}
            >
              {hasLabel && <b>{name}</b>}{' '}
              {hasLabel && (isOpen(tile) ? x1 - x0 > 170 : y1 - y0 > 40 && x1 - x0 > 56) && (
                <span>{size}</span>
              )}
            </button>
          );
        })}
      </div>
    </Panel>
  );
}

const isOpen = ({ x0, x1, y0, y1, children, depth }: Tile): boolean =>
  depth === 0 || (children !== undefined && x1 - x0 >= OPEN_WIDTH && y1 - y0 >= OPEN_HEIGHT);

/** Each tile comes before its parts. */
function layOut(top: Branch, width: number, height: number): Tile[] {
  const cut = (branch: Branch, levels: number): Branch => ({
    ...branch,
    children: levels > 0 ? branch.children.map((each) => cut(each, levels - 1)) : [],
  });
  const laid = treemap<Branch>()
    .tile(treemapSquarify.ratio(1.3))
    .size([width, height])
    .round(true)
    .paddingInner(({ depth }) => (depth === 0 ? 4 : 2))
    .paddingOuter(({ depth }) => (depth === 0 ? 0 : 3))
    .paddingTop(({ depth }) => (depth === 0 ? 0 : HEADER))(
    hierarchy(cut(top, LEVELS)).sum(({ size, children }) => (children.length > 0 ? 0 : size)),
  );
  const partsOf = (tile: Tile): Tile[] =>
    (isOpen(tile) ? (tile.children ?? []) : [])
      .filter(({ x0, x1, y0, y1 }) => Math.min(x1 - x0, y1 - y0) >= LEAST_SIDE)
      .flatMap((part) => [part, ...partsOf(part)]);
  return partsOf(laid);
}

function useSize(element: RefObject<HTMLElement | null>): [number, number] {
  const [size, setSize] = useState<[number, number]>([0, 0]);
  useLayoutEffect(() => {
    const target = element.current!;
    const measure = (): void => setSize([target.clientWidth, target.clientHeight]);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(target);
    return () => observer.disconnect();
  }, []);
  return size;
}
