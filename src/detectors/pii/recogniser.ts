import type { PersonalDataType } from '../personal-data-types.js';
import type { Label } from './label-before.js';

export interface Candidate {
  value: string;
  label: Label | undefined;
  /** The few characters that follow it. */
  after: string;
}

/** One written form of one type of personal data. */
export interface Recogniser {
  type: PersonalDataType;
  pattern: RegExp;
  /** Whether the match is such a value; or its leading part that is, where the pattern ran on into what follows. */
  confirm(candidate: Candidate): boolean | string;
}

/** Not the end of a longer token, such as a UUID, a hash or a decimal fraction. */
const STARTS_ALONE = String.raw`(?<![A-Za-z\d]|\d[A-Za-z]{0,8}[-.])`;
const ENDS_ALONE = String.raw`(?![A-Za-z\d]|[-.]\d|-[a-f]+\d)`;

/** A global pattern for a value that stands by itself. */
export function standalone(shape: RegExp): RegExp {
  return new RegExp(`${STARTS_ALONE}(?:${shape.source})${ENDS_ALONE}`, `g${shape.flags}`);
}

export function countDigits(value: string): number {
  return value.replace(/\D/g, '').length;
}

/** A value and its shorter forms, cut at each space, the longest first. */
export function leadingParts(value: string): string[] {
  const groups = value.split(' ');
  return groups.map((_, dropped) => groups.slice(0, groups.length - dropped).join(' '));
}

const DATE = /^(?:(?:19|20)\d\d[-./][01]?\d[-./][0-3]?\d|[0-3]?\d[-./][0-3]?\d[-./](?:19|20)\d\d)(?: |$)/;

export function isDate(value: string): boolean {
  return DATE.test(value);
}
