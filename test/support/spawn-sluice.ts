import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
export const KEY = 'test-operator-key';

const withoutSettings = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('SLUICE_')),
);

/** Runs the built executable to its end. */
export function runSluice(args, { env = {}, input = '', cwd = undefined } = {}) {
  return new Promise((resolve) => {
    const options = { env: { ...withoutSettings, ...env }, cwd, maxBuffer: 2 ** 26 };
    const child = execFile(process.execPath, [MAIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

/** Starts a Node program, and resolves once it has printed its address. */
export async function spawnServer(args, env = {}) {
  const child = spawn(process.execPath, args, { env: { ...withoutSettings, ...env } });
  const exited = once(child, 'exit');
  let printed = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        printed += chunk;
        const address = /ready at (\S+)\n/.exec(printed)?.[1];
        if (address) resolve(address);
      });
    }
    exited.then(() => reject(new Error(`It stopped before it was ready: ${printed}`)));
  });
  return {
    url,
    pid: child.pid,
    printed: () => printed,
    /** Resolves to the exit code. */
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** `sluice serve` as a process of its own, on a free port. */
export async function spawnSluice(args, env = {}) {
  const server = await spawnServer([MAIN, 'serve', '--port', '0', ...args], {
    SLUICE_ADMIN_KEY: KEY,
    ...env,
  });
  return { ...server, call: callerOf(server.url, KEY) };
}

export function callerOf(url, defaultKey) {
  return async function call(method, path, body, key = defaultKey) {
    const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.startsWith('application/json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
}
