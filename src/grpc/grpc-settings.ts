import { z } from 'zod';

export const grpcSettingsSchema = z.strictObject({
  port: z
    .int()
    .min(0)
    .max(65_535)
    .describe('Serve `Classify` on this port, at the same host as the HTTP API.'),
  tls: z
    .strictObject({ certificate_file: z.string().min(1), key_file: z.string().min(1) })
    .optional()
    .describe('PEM files. Without them it serves plain text.'),
});

export type GrpcSettings = z.output<typeof grpcSettingsSchema>;
