import { z } from 'zod';

const httpUrl = z.url({ protocol: /^https?$/ });

export const monitoringSettingsSchema = z.strictObject({
  alert_url: httpUrl.optional().describe("Receives every tenant's alerts and the platform's."),
  pagerduty_url: httpUrl.default('https://events.pagerduty.com/v2/enqueue'),
  spike_factor: z.number().min(1).default(3).describe('How many times the usual block rate is a spike.'),
  queue_depth: z.int().min(1).default(1000).describe('Open cases at which a tenant is alerted.'),
  drift_threshold: z.number().positive().default(0.25).describe('As a population stability index.'),
});

export type MonitoringSettings = z.output<typeof monitoringSettingsSchema>;
