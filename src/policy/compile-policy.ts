import { hash } from 'node:crypto';
import { checkDocument } from '../documents/check-document.js';
import {
  documentOf,
  type FieldPath,
  readDocument,
  type WrittenDocument,
} from '../documents/read-document.js';
import { layerFaults } from './check-layer.js';
import { mergeLayers } from './merge-layers.js';
import type { Policy } from './policy.js';
import { type PolicyDocument, policyDocumentSchema } from './policy-schema.js';
import { PRESETS } from './presets/presets.js';
import { createScopeResolver, settle } from './resolve-scope.js';

const DIGEST_LENGTH = 12;

export interface CompileOptions {
  /** By default, the preset's name and a digest of the settings. */
  version?: string;
  /** What to call the policy in errors. */
  name?: string;
}

function checkLayers(source: WrittenDocument, written: PolicyDocument, merged: PolicyDocument): void {
  const check = (prefix: FieldPath, layer: PolicyDocument, layers: PolicyDocument[]): void => {
    const [fault] = layerFaults(layer, settle(layers));
    if (fault) throw source.fault([...prefix, ...fault.path], fault.problem);
  };
  check([], written, [merged]);
  for (const kind of ['regions', 'surfaces'] as const) {
    for (const [name, overlay] of Object.entries(written[kind] ?? {}))
      check([kind, name], overlay, [merged, overlay]);
  }
  if (merged.require_scope && Object.keys({ ...merged.regions, ...merged.surfaces }).length === 0) {
    throw source.fault(['require_scope'], 'needs `regions` or `surfaces` to choose from');
  }
}

/**
 * Checks a policy, given as YAML or JSON text or as an object, and applies its preset.
 * Throws `invalid_policy` with the field and, for text, the line.
 */
export function compilePolicy(source: string | PolicyDocument, options: CompileOptions = {}): Policy {
  const origin = { name: options.name ?? 'policy', code: 'invalid_policy' } as const;
  const document = typeof source === 'string' ? readDocument(source, origin) : documentOf(source, origin);
  const { written, parsed } = checkDocument(document, policyDocumentSchema);
  const merged = mergeLayers(PRESETS[parsed.extends], written);
  checkLayers(document, written, merged);

  const { extends: _preset, description: _description, $schema: _schema, ...effective } = merged;
  const digest = hash('sha256', JSON.stringify(effective)).slice(0, DIGEST_LENGTH);
  const version = options.version ?? `${parsed.extends}-${digest}`;
  return { version, document: written, resolve: createScopeResolver(merged, { version, digest }) };
}
