import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const system = matchMedia('(prefers-color-scheme: dark)');

/** The page follows the system until this is pressed. */
export function ThemeButton(): VNode {
  const [chosen, setDark] = useState<boolean>();
  const [isSystemDark, setSystemDark] = useState(system.matches);
  useEffect(() => {
    system.onchange = () => setSystemDark(system.matches);
    setSystemDark(system.matches);
  }, []);
  const isDark = chosen ?? isSystemDark;
  const toggle = (): void => {
    document.documentElement.style.colorScheme = isDark ? 'light' : 'dark';
    setDark(!isDark);
  };
  return (
    <button
      class="icon"
      aria-label="Dark theme"
      title="Light or dark"
      aria-pressed={isDark}
      onClick={toggle}
    >
      <svg viewBox="0 0 20 20" width="18" height="18" aria-hidden="true">
        <circle cx="10" cy="10" r="8" fill="none" stroke="currentColor" stroke-width="1.6" />
        <path d="M10 2a8 8 0 0 1 0 16z" fill="currentColor" />
      </svg>
    </button>
  );
}
