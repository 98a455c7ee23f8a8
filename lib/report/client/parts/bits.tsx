/** Small pieces that several views use. */
import type { ComponentChildren, VNode } from 'preact';
import { formatSize, printable } from '../../../shared/words';
import type { BuildReport } from '../../model/builds';
import type { BundleRow } from '../../model/types';
import { formatGrowth } from '../../phrases';

const HUES = [214, 158, 272, 330, 188, 100, 244, 0, 300];

export type Tone = 'good' | 'warn' | 'info' | 'plain';

const huesByList = new WeakMap<BundleRow[], Map<string | null, number | undefined>>();

/**
 * The hue is derived from the name, so it stays the same across builds unless two names collide.
 */
function huesOf(bundles: BundleRow[]): Map<string | null, number | undefined> {
  const taken = new Set<number>();
  return new Map(
    bundles.map(({ name }) => {
      const rest = name.replace(/^core-(libraries-?)?/, '');
      let at = /^\d*$/.test(rest)
        ? Number(rest || 1) - 1
        : [...rest].reduce((sum, each) => sum + each.charCodeAt(0), 0);
      if (taken.size === HUES.length) taken.clear();
      while (taken.has((at %= HUES.length))) at++;
      taken.add(at);
      return [name, HUES[at]];
    }),
  );
}

/** A bundle has the same colour in every view. Modules in no bundle are sand-coloured. */
export function colourOf({ bundles }: BuildReport, bundle: string | null): Record<string, string> {
  if (!huesByList.has(bundles)) huesByList.set(bundles, huesOf(bundles));
  const hue = huesByList.get(bundles)?.get(bundle);
  return { '--hue': String(hue ?? 36), '--vivid': hue === undefined ? '0.62' : '1' };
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

/** A size, over a bar that shows its share of `most`. `wasted` is the unused part of `bytes`. */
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
