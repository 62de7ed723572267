import type { PolicySettings } from '../../policy/policy-schema.js';
import { isToolAllowed } from '../tool-access.js';
import { asText, asWire, asWires, type Wire } from '../wire.js';

/** A tool that the provider runs may have only a type, such as `web_search`. */
function nameOf(tool: Wire): string {
  return asText(asWire(tool.function ?? tool.custom).name ?? tool.name ?? tool.server_label ?? tool.type);
}

/** The model is not offered what it may not call. For a tool that the provider runs, nothing later could stop it. */
export function removeDeniedTools(body: Wire, rules: PolicySettings['tools']): void {
  const offered = asWires(body.tools);
  const allowed = offered.filter((tool) => isToolAllowed(rules, nameOf(tool)));
  if (allowed.length === offered.length) return;
  body.tools = allowed;
  if (allowed.length > 0) return;
  for (const key of ['tools', 'tool_choice', 'toolChoice', 'parallel_tool_calls']) delete body[key];
}
