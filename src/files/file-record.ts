export interface FileRecord {
  /** The line on which it begins, counted from 1. */
  line: number;
  text: string;
  /** By column or key, as the file spells them. */
  fields: Record<string, unknown>;
}

export interface RecordLayout {
  name: string;
  /** The names that the text's column may have, the likeliest first. */
  textColumns: readonly string[];
}

/** Well above the longest text that can be screened, so that a stray quote cannot fill memory. */
export const LONGEST_RECORD = 64 * 1024 * 1024;

function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_-]+/g, '');
}

/** The first of `wanted` that is among `names`, whatever its letter case and spacing. */
export function findColumn(names: string[], wanted: readonly string[]): string | undefined {
  const folded = names.map(fold);
  return wanted.map((name) => names[folded.indexOf(fold(name))]).find((name) => name !== undefined);
}
