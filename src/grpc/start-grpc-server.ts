import { isIPv6 } from 'node:net';
import type { Metadata, ServerUnaryCall, sendUnaryData, status } from '@grpc/grpc-js';
import type { Logger } from 'pino';
import {
  type ClassifyRequest,
  type ClassifyResponse,
  loadClassifierService,
  MESSAGE_LIMITS,
} from '../detectors/remote-classifier/classify-contract.js';
import { ERROR_STATUS, SluiceError } from '../errors.js';
import { readTextFile } from '../files/read-text-file.js';
import { loggable } from '../logger.js';
import type { OpenSession } from '../screening/session.js';
import type { Caller } from '../tenants/caller.js';
import { classify } from './classify.js';
import type { GrpcSettings } from './grpc-settings.js';

const SCREENING_ROLES: Caller['role'][] = ['client', 'admin', 'operator'];
const STATUS_BY_HTTP: Record<number, keyof typeof status> = {
  400: 'INVALID_ARGUMENT',
  401: 'UNAUTHENTICATED',
  403: 'PERMISSION_DENIED',
  413: 'INVALID_ARGUMENT',
  421: 'FAILED_PRECONDITION',
  429: 'RESOURCE_EXHAUSTED',
  503: 'UNAVAILABLE',
};

export interface GrpcServerOptions {
  settings: GrpcSettings;
  host: string;
  /** How long calls in hand may go on after `close`. */
  shutdownSeconds: number;
  /** Throws `invalid_api_key` or `rate_limited`. */
  authenticate(key: string): Caller | Promise<Caller>;
  openSession: OpenSession;
  logger: Logger;
}

export interface GrpcServer {
  /** As `host:port`. */
  address: string;
  close(): Promise<void>;
}

async function tenantOf(metadata: Metadata, { authenticate }: GrpcServerOptions): Promise<string> {
  const key = /^bearer +(\S+)/i.exec(String(metadata.get('authorization')))?.[1];
  if (!key)
    throw new SluiceError(
      'invalid_api_key',
      'Send a Sluice key in the metadata, as "authorization: Bearer".',
    );
  const { role, tenant } = await authenticate(key);
  if (SCREENING_ROLES.includes(role)) return tenant;
  throw new SluiceError('forbidden', `This needs the role ${SCREENING_ROLES.join(' or ')}.`);
}

async function readPem(path: string): Promise<Buffer> {
  return Buffer.from(await readTextFile(path));
}

/** Serves proto/classify.proto. */
export async function startGrpcServer(options: GrpcServerOptions): Promise<GrpcServer> {
  const {
    settings: { port, tls },
    openSession,
    logger,
  } = options;
  const grpc = await import('@grpc/grpc-js');

  async function handle(
    call: ServerUnaryCall<ClassifyRequest, ClassifyResponse>,
    reply: sendUnaryData<ClassifyResponse>,
  ): Promise<void> {
    const caller = new AbortController();
    call.once('cancelled', () => caller.abort());
    try {
      const tenant = await tenantOf(call.metadata, options);
      reply(null, await classify(openSession, { request: call.request, tenant, signal: caller.signal }));
    } catch (error) {
      if (caller.signal.aborted) return;
      const { code, message } =
        error instanceof SluiceError
          ? error
          : new SluiceError('internal_error', 'The text could not be screened.');
      const name = STATUS_BY_HTTP[ERROR_STATUS[code]] ?? 'INTERNAL';
      if (name === 'INTERNAL') logger.error({ error: loggable(error) }, 'A Classify call failed.');
      reply({ code: grpc.status[name], details: `${code}: ${message}` });
    }
  }

  const server = new grpc.Server(MESSAGE_LIMITS);
  server.addService(await loadClassifierService(), { Classify: handle });
  const identity = tls && {
    cert_chain: await readPem(tls.certificate_file),
    private_key: await readPem(tls.key_file),
  };
  const credentials = identity
    ? grpc.ServerCredentials.createSsl(null, [identity])
    : grpc.ServerCredentials.createInsecure();
  const host = isIPv6(options.host) ? `[${options.host}]` : options.host;
  const boundPort = await new Promise<number>((resolve, reject) => {
    server.bindAsync(`${host}:${port}`, credentials, (cause, bound) => {
      if (!cause) return resolve(bound);
      reject(
        new SluiceError(
          'invalid_config',
          `Cannot serve gRPC on ${host}:${port}. Check grpc.port and grpc.tls.`,
          { cause },
        ),
      );
    });
  });

  return {
    address: `${host}:${boundPort}`,
    async close() {
      const cutOff = setTimeout(() => server.forceShutdown(), options.shutdownSeconds * 1000);
      await new Promise((resolve) => server.tryShutdown(resolve));
      clearTimeout(cutOff);
    },
  };
}
