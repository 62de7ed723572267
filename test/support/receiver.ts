import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

/** A loopback server that keeps what is posted to it, until the current test ends. */
export async function startReceiver() {
  const received = [];
  const server = createServer(async (request, response) => {
    const raw = await text(request);
    received.push({ path: request.url, headers: request.headers, raw, body: JSON.parse(raw) });
    response.writeHead(202).end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    received,
    /** Waits for a delivery whose body matches. */
    next: (matches) =>
      eventually(() => {
        const found = received.find(({ body }) => matches(body));
        if (!found) throw new Error('Nothing like that has arrived.');
        return found;
      }),
  };
}
