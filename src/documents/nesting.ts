export const MAX_NESTING = 128;

/** Walks level by level, so that no input can exhaust the stack. A cycle counts as too deep. */
export function nestsTooDeep(value: unknown): boolean {
  let level = new Set([value]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_NESTING) return true;
    const below = new Set<unknown>();
    for (const parent of level) {
      for (const child of isContainer(parent) ? Object.values(parent) : []) {
        if (isContainer(child)) below.add(child);
      }
    }
    level = below;
  }
  return false;
}

export function isContainer(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}
