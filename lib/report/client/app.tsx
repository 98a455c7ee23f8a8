import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatNumber, printable } from '../../shared/words';
import { splitReport } from '../model/builds';
import type { ModuleRow, Report } from '../model/types';
import { ThemeButton } from './parts/theme';
import { WhyDialog } from './parts/why';
import { Choices } from './views/choices';
import { Libraries, Orphans } from './views/libraries-and-orphans';
import { Modules } from './views/modules';
import { Overview } from './views/overview';
import { Pages } from './views/pages';
import { Treemap } from './views/treemap';
import type { View } from './views/view';

const VIEWS: {
  id: string;
  title: string;
  Body: View;
  list?: 'pages' | 'libraries' | 'orphans' | 'choices';
}[] = [
  { id: 'overview', title: 'Overview', Body: Overview },
  { id: 'treemap', title: 'Treemap', Body: Treemap },
  { id: 'pages', title: 'Pages', Body: Pages, list: 'pages' },
  { id: 'libraries', title: 'Libraries', Body: Libraries, list: 'libraries' },
  { id: 'orphans', title: 'Orphans', Body: Orphans, list: 'orphans' },
  { id: 'modules', title: 'Modules', Body: Modules },
  { id: 'choices', title: 'Choices', Body: Choices, list: 'choices' },
];

/** `footer` gets the name of the build that is shown. */
export function App({
  report,
  footer,
}: {
  report: Report;
  footer?: (build: string) => ComponentChildren;
}): VNode {
  const parts = useMemo(() => splitReport(report), [report]);
  const [position, setPosition] = useState(0);
  const [asked, setAsked] = useState<ModuleRow[]>();
  const main = useRef<HTMLElement>(null);
  const hash = useHash();
  const part = parts[position] ?? parts[0]!;
  const views = VIEWS.filter(({ id }) => id !== 'choices' || footer || part.choices.length > 0);
  const { id: current, title, Body } = views.find(({ id }) => `#${id}` === hash) ?? views[0]!;
  useEffect(() => void (document.title = `${title} · Core library report`), [title]);

  return (
    <>
      <header class="top">
        <button class="skip" onClick={() => main.current?.focus()}>
          Skip to the content
        </button>
        <div class="masthead">
          <h1>
            <span class="logo" aria-hidden="true" />
            Core library <span class="soft">report</span>
          </h1>
          <div class="facts">
            {parts.length > 1 && (
              <select
                aria-label="Build"
                value={position}
                onChange={({ currentTarget }) => setPosition(Number(currentTarget.value))}
              >
                {parts.map(({ build }, at) => (
                  <option key={at} value={at}>
                    {printable(build.name)}
                  </option>
                ))}
              </select>
            )}
            <span class="chip">
              mode <b>{part.build.mode}</b>
            </span>
            <span class="chip">
              profile <b>{part.build.profile}</b>
            </span>
          </div>
          <ThemeButton />
        </div>
        <nav aria-label="Views">
          {views.map(({ id, title: label, list }) => (
            <a key={id} href={`#${id}`} aria-current={id === current ? 'page' : undefined}>
              {label} {list && <span class="amount">{formatNumber(part[list].length)}</span>}
            </a>
          ))}
        </nav>
      </header>
      <main ref={main} tabIndex={-1}>
        <Body key={part.build.name} report={part} ask={setAsked} />
      </main>
      {footer?.(part.build.name)}
      {asked && <WhyDialog modules={asked} report={part} onClose={() => setAsked(undefined)} />}
    </>
  );
}

function useHash(): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return hash;
}
