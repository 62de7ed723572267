import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import autocannon from 'autocannon';
import { KEY } from '../../test/support/spawn-sluice.js';

export const HEADERS = { authorization: `Bearer ${KEY}`, 'content-type': 'application/json' };

export function printMachine(): void {
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
}

export function percentile(values: number[], share: number): number {
  return (
    values.toSorted((first, second) => first - second)[Math.ceil(values.length * share) - 1] ?? Number.NaN
  );
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The resident megabytes of a process and its workers. Pages that they share are counted in each. */
export function residentMegabytes(pid: number): number {
  const rows = String(execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss=']))
    .trim()
    .split('\n');
  const own = rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter(([id, parent]) => id === pid || parent === pid);
  return Math.round(own.reduce((sum, [, , kilobytes = 0]) => sum + kilobytes, 0) / 1024);
}

export interface Load {
  perSecond: number;
  p95: number;
  failed: number;
}

/** Posts `body()` over kept-alive connections to a loopback server, for a duration or an amount. */
export async function load(
  url: string,
  body: () => object,
  limits: { connections: number; duration?: number; amount?: number },
): Promise<Load> {
  const latencies: number[] = [];
  const run = autocannon({
    url: `${url}/v1/moderations`,
    method: 'POST',
    headers: HEADERS,
    requests: [{ setupRequest: (request: object) => ({ ...request, body: JSON.stringify(body()) }) }],
    ...limits,
  });
  run.on(
    'response',
    (_client: unknown, status: number, _bytes: number, ms: number) => status === 200 && latencies.push(ms),
  );
  const { duration, non2xx, errors } = await run;
  return {
    perSecond: Math.round(latencies.length / duration),
    p95: Math.round(percentile(latencies, 0.95)),
    failed: non2xx + errors,
  };
}
