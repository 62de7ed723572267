import { readSecret } from '../engine/read-secret.js';
import { SluiceError } from '../errors.js';
import { isListed } from './tool-access.js';
import { type Api, type UpstreamSettings, upstreamsSchema } from './upstream-settings.js';

const HOW_TO_SET: Record<Api, string> = {
  openai:
    'Start Sluice with --upstream (or SLUICE_UPSTREAM) set to an OpenAI-compatible base URL ending in /v1',
  anthropic: 'Start Sluice with --anthropic-upstream (or SLUICE_ANTHROPIC_UPSTREAM) set to the base URL',
};

export interface Upstream extends UpstreamSettings {
  key: string | undefined;
}

export interface Upstreams {
  /** With no model, the first for the tenant. Throws `upstream_not_configured`. */
  select(request: { api: Api; tenant: string; model?: string }): Upstream;
}

export interface UpstreamChoices {
  upstream?: string | undefined;
  anthropic_upstream?: string | undefined;
  upstreams?: UpstreamSettings[] | undefined;
}

/** Reads every key at once, so that a missing one is known at the start. Throws `invalid_config`. */
export function createUpstreams(settings: UpstreamChoices, env: NodeJS.ProcessEnv): Upstreams {
  const upstreams = (settings.upstreams ?? []).map((upstream): Upstream => {
    const key = upstream.key_env && readSecret(env, upstream.key_env);
    if (upstream.key_env && !key) {
      throw new SluiceError(
        'invalid_config',
        `An upstream's key_env names ${upstream.key_env}, which is not set.`,
      );
    }
    return { ...upstream, key };
  });
  const key = readSecret(env, 'SLUICE_UPSTREAM_KEY');
  const keys = { openai: key, anthropic: readSecret(env, 'SLUICE_ANTHROPIC_UPSTREAM_KEY') ?? key };
  const shorthands = [
    { api: 'openai', url: settings.upstream },
    { api: 'anthropic', url: settings.anthropic_upstream },
  ];
  for (const upstream of upstreamsSchema.parse(shorthands.filter(({ url }) => url))) {
    upstreams.push({ ...upstream, key: keys[upstream.api] });
  }

  return {
    select({ api, tenant, model }) {
      const candidates = upstreams.filter((upstream) => upstream.api === api);
      const chosen = candidates.find(
        ({ tenants, models }) =>
          (tenants?.includes(tenant) ?? true) && (!models || model === undefined || isListed(models, model)),
      );
      if (chosen) return chosen;
      const message =
        candidates.length > 0
          ? 'No upstream serves this model for this tenant. Add one under `upstreams` in the configuration file.'
          : `No upstream is set. ${HOW_TO_SET[api]}, and its key in SLUICE_UPSTREAM_KEY.`;
      throw new SluiceError('upstream_not_configured', message);
    },
  };
}
