import type { Command } from 'commander';
import { ERROR_STATUS, type ErrorCode, SluiceError } from '../errors.js';

const DEFAULT_URL = 'http://127.0.0.1:8787';

export interface ApiOptions {
  url?: string;
  tenant?: string;
}

export interface ApiRequest {
  body?: unknown;
  query?: Record<string, string | number | boolean | undefined>;
}

export interface ApiClient {
  /** The parsed reply, or nothing for a 204. An error reply is thrown as the SluiceError that it describes. */
  call<Reply = unknown>(method: string, path: string, request?: ApiRequest): Promise<Reply>;
  /** The same, with the body left to be streamed. */
  send(method: string, path: string, request?: ApiRequest): Promise<Response>;
}

/** Adds the options that `createApiClient` reads. */
export function withApiOptions(command: Command): Command {
  return command
    .option(
      '--url <url>',
      `the server (SLUICE_URL, or ${DEFAULT_URL}); the key comes from SLUICE_KEY or SLUICE_ADMIN_KEY`,
    )
    .option('--tenant <id>', 'the tenant that the operator acts for');
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

async function toError(response: Response): Promise<SluiceError> {
  const body = (await response.json().catch(() => null)) as {
    error?: { code: ErrorCode; message: string };
  } | null;
  if (body?.error && body.error.code in ERROR_STATUS)
    return new SluiceError(body.error.code, body.error.message);
  return new SluiceError(
    'upstream_failed',
    `The server answered ${response.status}, and not as Sluice does. Check --url.`,
  );
}

/** How a command talks to a running server. */
export function createApiClient(
  { url, tenant }: ApiOptions,
  env: NodeJS.ProcessEnv = process.env,
): ApiClient {
  const base = (url || env.SLUICE_URL || DEFAULT_URL).replace(/(\/v1)?\/?$/, '');
  const key = (env.SLUICE_KEY || env.SLUICE_ADMIN_KEY)?.trim();
  if (!/^https?:\/\//i.test(base) || !URL.canParse(base)) {
    throw new SluiceError('invalid_config', `The server's address must be a URL, such as ${DEFAULT_URL}.`);
  }
  if (!key)
    throw new SluiceError('invalid_config', 'Set SLUICE_KEY or SLUICE_ADMIN_KEY to a key of the server.');

  async function send(
    method: string,
    path: string,
    { body, query = {} }: ApiRequest = {},
  ): Promise<Response> {
    const target = new URL(base + path);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) target.searchParams.set(name, String(value));
    }
    const headers = {
      authorization: `Bearer ${key}`,
      'content-type': 'application/json',
      ...(tenant && { 'x-sluice-tenant': tenant }),
    };
    const response = await fetch(target, { method, headers, body: JSON.stringify(body) }).catch(
      (cause: unknown) => {
        throw new SluiceError(
          'upstream_failed',
          `No server answers at ${target.origin}. Start one, or set --url.`,
          { cause },
        );
      },
    );
    if (!response.ok) throw await toError(response);
    return response;
  }

  return {
    send,
    async call<Reply>(method: string, path: string, request?: ApiRequest): Promise<Reply> {
      const response = await send(method, path, request);
      return (response.status === 204 ? undefined : await response.json()) as Reply;
    },
  };
}
