/** Small pieces that several views use. */
import type { ComponentChildren, VNode } from 'preact';
import type { BuildReport } from '../../report/model/builds';
import { formatGrowth } from '../../report/phrases';
import { formatSize, printable } from '../../report/words';

const HUES = [214, 158, 272, 330, 188, 100, 244, 0, 300];

export type Tone = 'good' | 'warn' | 'info' | 'plain';

/** A bundle has one colour in every view. What is in none is the colour of sand. */
export function colourOf({ bundles }: BuildReport, bundle: string | null): Record<string, string> {
  const position = bundles.findIndex(({ name }) => name === bundle);
  return position < 0
    ? { '--hue': '36', '--vivid': '0.62' }
    : { '--hue': String(HUES[position % HUES.length]), '--vivid': '1' };
}

export function Panel(props: { title: string; hint?: string; children: ComponentChildren }): VNode {
  return (
    <section class="panel">
      <h2>{props.title}</h2>
      {props.hint && <p class="hint">{props.hint}</p>}
      {props.children}
    </section>
  );
}

export function Name({ text, onClick }: { text: string; onClick?: () => void }): VNode {
  return onClick ? (
    <button class="name link" onClick={onClick}>
      {printable(text)}
    </button>
  ) : (
    <span class="name">{printable(text)}</span>
  );
}

export const Tag = ({
  tone = 'plain',
  children,
}: {
  tone?: Tone;
  children: ComponentChildren;
}): VNode => <span class={`tag ${tone}`}>{children}</span>;

export const BundleName = ({ report, name }: { report: BuildReport; name: string }): VNode => (
  <span class="bundle name" style={colourOf(report, name)}>
    {name}
  </span>
);

/** A size, over a bar that shows its share of `most`. `wasted` is a part of it. */
export function Meter({
  bytes,
  most,
  wasted = 0,
}: {
  bytes: number;
  most: number;
  wasted?: number;
}): VNode {
  const percent = (part: number, whole: number): string =>
    `${whole > 0 ? (100 * part) / whole : 0}%`;
  return (
    <span class="meter">
      {formatSize(bytes)}
      <span class="track" aria-hidden="true">
        <span class="fill" style={{ width: percent(bytes, most) }}>
          <span class="wasted" style={{ width: percent(wasted, bytes) }} />
        </span>
      </span>
    </span>
  );
}

export const Growth = ({ bytes }: { bytes: number }): VNode | null =>
  bytes === 0 ? null : <Tag tone={bytes > 0 ? 'warn' : 'good'}>{formatGrowth(bytes)}</Tag>;

export const largest = <T,>(rows: T[], amountOf: (row: T) => number): number =>
  rows.reduce((most, row) => Math.max(most, amountOf(row)), 0);
