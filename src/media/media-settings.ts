import { z } from 'zod';

const hashListSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[\w.-]{1,64}$/)
    .describe('The `type` of its findings.'),
  file: z.string().min(1).describe('PDQ hashes of 64 hex digits, one a line.'),
  action: z
    .enum(['block', 'restricted', 'review'])
    .default('block')
    .describe('What a match leads to. Use `review` for signatures that are not yet approved.'),
});

const transcriptionSchema = z
  .strictObject({
    url: z
      .url({ protocol: /^https?$/ })
      .optional()
      .describe('An OpenAI-compatible base URL, ending in `/v1`.'),
    model: z.string().min(1).default('whisper-1'),
    command: z
      .array(z.string())
      .min(1)
      .refine((words) => words.some((word) => word.includes('{file}')), 'One argument must hold `{file}`.')
      .optional()
      .describe('A program and its arguments. `{file}` stands for a 16 kHz mono WAV file.'),
    timeout_seconds: z.number().positive().max(86_400).default(600).describe('For ten minutes of sound.'),
  })
  .refine(({ url, command }) => !(url && command), 'Set `url` or `command`, not both.');

/** What the operator sets. What a tenant sets is in the policy's `media` section. */
export const mediaSettingsSchema = z.strictObject({
  hash_lists: z.array(hashListSchema).default([]),
  transcription: transcriptionSchema.prefault({}),
  ffmpeg: z.string().min(1).default('ffmpeg').describe('The ffmpeg program.'),
  ffprobe: z.string().min(1).default('ffprobe').describe('The ffprobe program, which comes with ffmpeg.'),
  allowed_hosts: z.array(z.string().min(1)).default([]).describe('Private hosts that media URLs may name.'),
  max_megabytes: z.number().positive().max(1024).default(100).describe("All of one request's media."),
  max_megapixels: z.number().positive().default(120),
  max_duration_seconds: z.number().positive().default(1800),
  max_memory_megabytes: z.number().positive().default(2048).describe('For each media process.'),
  fetch_timeout_seconds: z.number().positive().max(3600).default(20),
  image_timeout_seconds: z.number().positive().max(3600).default(120),
  recording_timeout_seconds: z.number().positive().max(86_400).default(1800),
});

export type MediaSettings = z.output<typeof mediaSettingsSchema>;
export type MediaSettingsInput = z.input<typeof mediaSettingsSchema>;
export type HashListSettings = z.output<typeof hashListSchema>;
