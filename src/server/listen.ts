import type { AddressInfo } from 'node:net';
import { SluiceError } from '../errors.js';
import type { App } from './routes.js';

const IDLE_SWEEP_MS = 100;
const BACKLOG = 4096;

export interface Listening {
  host: string;
  port: number;
  shutdown_seconds: number;
}

async function drain(app: App, seconds: number): Promise<void> {
  // A kept-alive connection whose reply ends after the first sweep would otherwise stay until its own timeout.
  const sweeping = setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS);
  const cutOff = setTimeout(() => app.server.closeAllConnections(), seconds * 1000);
  await app.close();
  clearInterval(sweeping);
  clearTimeout(cutOff);
}

/** Resolves to the server's address. */
export async function listen(
  app: App,
  { host, port, shutdown_seconds: seconds }: Listening,
  onClose: (step: () => Promise<void>) => void,
): Promise<string> {
  onClose(() => drain(app, seconds));
  await app.ready();
  await app.listen({ host, port, backlog: BACKLOG }).catch((cause: NodeJS.ErrnoException) => {
    const why = cause.code === 'EADDRINUSE' ? 'it is in use' : cause.code;
    throw new SluiceError(
      'invalid_config',
      `Cannot listen on ${host}:${port} (${why}). Set --host or --port.`,
      { cause },
    );
  });
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}
