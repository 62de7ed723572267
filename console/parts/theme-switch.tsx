import { type ReactNode, useState } from 'react';

const SETTING = 'sluice.theme';
const root = document.documentElement;

root.dataset.theme =
  localStorage.getItem(SETTING) ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

export function ThemeSwitch(): ReactNode {
  const [theme, setTheme] = useState(root.dataset.theme);
  const other = theme === 'dark' ? 'light' : 'dark';
  function change(): void {
    root.dataset.theme = other;
    localStorage.setItem(SETTING, other);
    setTheme(other);
  }
  return (
    <button type="button" onClick={change}>
      {other === 'dark' ? 'Dark' : 'Light'}
    </button>
  );
}
