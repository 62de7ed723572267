const dateTime = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
});

export const formatTime = (iso: string): string => dateTime.format(new Date(iso));
export const formatCount = (count: number): string => count.toLocaleString();
export const words = (name: string): string => name.replaceAll('_', ' ');
/** Ids begin with their time, so their ends are what tells them apart. */
export const shortId = (id: string): string => (id.length > 20 ? `…${id.slice(-8)}` : id);

export function formatDuration(ms: number): string {
  if (ms < 1) return `${ms.toFixed(2)} ms`;
  if (ms < 1000) return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  return ms < 7_200_000 ? `${Math.round(ms / 60_000)} min` : `${Math.round(ms / 3_600_000)} h`;
}

export function formatDue(iso: string): string {
  const left = Date.parse(iso) - Date.now();
  return left > 0 ? `in ${formatDuration(left)}` : `${formatDuration(-left)} late`;
}
