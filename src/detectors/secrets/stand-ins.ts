const PLACEHOLDER =
  /(?:^|[^a-z])(?:your|example|sample|dummy|placeholder|redacted|insert|replace|todo)|change[_-]?(?:me|this)|[_-]here$|x{5}|\*{3}|\.{3}|^(.)\1+$|^(?:my|the|some|new|old|test|db)?[_ -]?(?:password|passwd|pass|secret|token|api[_-]?key|key)$/i;
const TEMPLATE = /^(?:[<[{(]|\$[{(]|\$[A-Za-z_]+$|\$[A-Z_\d]+$|%[\w(]+[%)]|%s$|#\{)/;
const VARIABLE_NAME = /^[A-Z]+\d?(?:_[A-Z]+\d?)+$/;

/** What documentation and templates put where a secret would go. */
export function isStandIn(value: string): boolean {
  return PLACEHOLDER.test(value) || TEMPLATE.test(value) || VARIABLE_NAME.test(value);
}

/** Shannon entropy, in bits a character. */
export function entropyOf(value: string): number {
  const counts = new Map<string, number>();
  for (const character of value) counts.set(character, (counts.get(character) ?? 0) + 1);
  let bits = 0;
  for (const count of counts.values()) bits -= (count / value.length) * Math.log2(count / value.length);
  return bits;
}
