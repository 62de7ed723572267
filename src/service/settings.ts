import { z } from 'zod';
import { checkDocument } from '../documents/check-document.js';
import { documentOf } from '../documents/read-document.js';
import { engineSettingsSchema, readConfig } from '../engine/engine-settings.js';
import { upstreamsSchema } from '../gateway/upstream-settings.js';
import { grpcSettingsSchema } from '../grpc/grpc-settings.js';
import { monitoringSettingsSchema } from '../monitoring/monitoring-settings.js';
import { releaseSettingsSchema } from '../releases/release-settings.js';
import { reviewSettingsSchema } from '../review/review-parts.js';

const httpUrl = z.url({ protocol: /^https?$/, error: 'must be an http or https URL' });

/** Each of these is also a flag of `sluice serve` and a `SLUICE_*` variable. */
const basicsSchema = z.strictObject({
  host: z.string().min(1).default('127.0.0.1'),
  port: z.int().min(0).max(65_535).default(8787),
  data: z.string().min(1).default('.sluice').describe('The folder of the embedded store and the master key.'),
  policy: engineSettingsSchema.shape.policy,
  upstream: httpUrl.optional().describe('An OpenAI-compatible base URL, ending in /v1.'),
  anthropic_upstream: httpUrl.optional().describe('A base URL as the Anthropic SDK takes it.'),
  database: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must be a postgres:// URL')
    .optional(),
  redis: z.url({ protocol: /^rediss?$/, error: 'must be a redis:// URL' }).optional(),
  region: z.string().min(1).optional().describe('This node serves only tenants of this region, or of none.'),
  log_level: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
});

export const serviceSettingsSchema = basicsSchema.extend({
  $schema: z.string().optional(),
  ...engineSettingsSchema.shape,
  shutdown_seconds: z
    .number()
    .min(0)
    .default(25)
    .describe('How long requests and streams may go on after SIGTERM.'),
  webhooks: z
    .strictObject({
      allowed_hosts: z
        .array(z.string())
        .default([])
        .describe("Private hosts that tenants' webhooks may name."),
    })
    .prefault({}),
  upstreams: upstreamsSchema,
  grpc: grpcSettingsSchema.optional(),
  releases: releaseSettingsSchema.prefault({}),
  review: reviewSettingsSchema.prefault({}),
  monitoring: monitoringSettingsSchema.prefault({}),
});

export type ServiceSettings = z.output<typeof serviceSettingsSchema>;
export type Flags = Partial<Record<keyof z.input<typeof basicsSchema> | 'config', string>>;

/** A flag wins over a variable, and a variable over the configuration file. */
export async function loadSettings(flags: Flags, env: NodeJS.ProcessEnv): Promise<ServiceSettings> {
  const { parsed } = checkDocument(
    await readConfig(flags.config ?? (env.SLUICE_CONFIG || undefined)),
    serviceSettingsSchema,
  );
  const given = basicsSchema.keyof().options.flatMap((name) => {
    const value = flags[name] ?? (env[`SLUICE_${name.toUpperCase()}`] || undefined);
    return value === undefined ? [] : [[name, value]];
  });
  const overrides = documentOf(Object.fromEntries(given), {
    name: 'A flag or SLUICE_ variable is wrong',
    code: 'invalid_config',
  });
  return { ...parsed, ...checkDocument(overrides, basicsSchema).written };
}
