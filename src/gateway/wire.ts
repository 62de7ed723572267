/** A JSON object of some wire format. Providers differ in details, so it is read leniently. */
export type Wire = Record<string, unknown>;

/** Fields whose values name or seal something. Changing one would break the protocol. */
const OPAQUE_KEY =
  /^(?:id|type|role|status|object|model|phase|media_type|ttl|service_tier|system_fingerprint|redactedData|\w{0,40}[eE]ncrypted\w{1,40}|\w*[sS]ignature|\w+(?:_id|Id))$/;

export function isWire(value: unknown): value is Wire {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asWire(value: unknown): Wire {
  return isWire(value) ? value : {};
}

export function asWires(value: unknown): Wire[] {
  return Array.isArray(value) ? value.filter(isWire) : [];
}

export function asText(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

export function asIndex(value: unknown, fallback = 0): number {
  return typeof value === 'number' ? value : fallback;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function without(object: Wire, ...keys: string[]): Wire {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/** A string inside a JSON value, and the way to replace it. */
export interface TextField {
  text: string;
  write(text: string): void;
}

export function fieldOf(holder: Wire, key: string): TextField {
  return {
    text: asText(holder[key]),
    write(text) {
      holder[key] = text;
    },
  };
}

/**
 * Every string under `value` that a person or a model could read as words. The keys of a tool's `input` are the
 * tool's own, so an `account_id` there is text like any other.
 */
export function* textFieldsOf(value: unknown, isToolInput = false): Generator<TextField> {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    if (typeof inner !== 'string') yield* textFieldsOf(inner, isToolInput || key === 'input');
    else if (inner && (isToolInput || !OPAQUE_KEY.test(key) || /\s/.test(inner)))
      yield fieldOf(value as Wire, key);
  }
}

/** Withholds each field that carries text, apart from the `known` ones. */
export function textless(object: Wire, ...known: string[]): Wire {
  return Object.fromEntries(
    Object.entries(object).filter(
      ([key, value]) => known.includes(key) || textFieldsOf({ [key]: value }).next().done,
    ),
  );
}
