import { useEffect } from 'react';

/** Single-key shortcuts. They rest while a field has the focus, and Escape leaves the field. */
export function useShortcuts(actions: Record<string, () => unknown>): void {
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const field = (event.target as HTMLElement).closest<HTMLElement>('input, textarea, select');
      if (field && event.key === 'Escape') field.blur();
      const action = actions[event.key.toLowerCase()];
      if (!action || field || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [actions]);
}
