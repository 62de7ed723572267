import type { Detector } from '../detectors/detector.js';
import { checkDocument } from '../documents/check-document.js';
import { type EngineConfig, engineSettingsSchema, readConfig } from '../engine/engine-settings.js';
import { type Engine, startEngine } from '../engine/start-engine.js';
import { loadPolicy } from '../policy/load-policy.js';
import type { Policy } from '../policy/policy.js';
import type { PolicyDocument } from '../policy/policy-schema.js';

export interface LocalOptions {
  /** A preset's name, the path of a policy file, or the policy itself. By default, `default`. */
  policy?: string | PolicyDocument | undefined;
  /** The path of a configuration file, or its settings. */
  config?: string | EngineConfig | undefined;
}

/** The pipeline in this process, for the library and the commands that need no server. */
export async function startLocal(
  { policy: wanted, config }: LocalOptions,
  detectors?: Detector[],
): Promise<Engine & { policy: Policy }> {
  // A file may be the server's own, whose other settings mean nothing here.
  const schema = typeof config === 'string' ? engineSettingsSchema.strip() : engineSettingsSchema;
  const settings = checkDocument(await readConfig(config), schema).parsed;
  const policy = await loadPolicy(wanted ?? settings.policy);
  return { ...(await startEngine({ settings, policy, detectors })), policy };
}
