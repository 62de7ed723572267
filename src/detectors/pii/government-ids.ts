import { isBrazilianCpf, isChineseResidentId, isFrenchNir, isSpanishId } from './checksums.js';
import { countDigits, isDate, type Recogniser, standalone } from './recogniser.js';

const FEWEST_LABELLED_DIGITS = 5;

/** Forms that are distinctive enough to need no label, each with its check where it has one. */
const DISTINCTIVE: Record<string, [RegExp, ((value: string) => boolean)?]> = {
  'US social security and taxpayer numbers': [/(?!000|666)\d{3}-(?!00)\d\d-(?!0000)\d{4}/],
  'UK national insurance number': [/[A-CEGHJ-PR-TW-Z][A-CEGHJ-NPR-TW-Z] ?\d\d ?\d\d ?\d\d ?[A-D]/],
  'Brazilian CPF': [/\d{3}\.\d{3}\.\d{3}-\d\d/, isBrazilianCpf],
  'Spanish DNI and NIE': [/(?:\d{8}|[XYZ]-?\d{7})-?[A-Z]/, isSpanishId],
  'Chinese resident id': [/[1-8]\d{5}(?:19|20)\d\d[01]\d[0-3]\d{4}[\dXx]/, isChineseResidentId],
  'French NIR': [/[12] ?\d\d ?[01]\d ?\d\d ?\d{3} ?\d{3} ?\d\d/, isFrenchNir],
  'Italian fiscal code': [/[A-Z]{6}\d\d[A-EHLMPR-T][0-7]\d[A-Z]\d{3}[A-Z]/],
  'Mexican CURP': [/[A-Z]{4}\d\d[01]\d[0-3]\d[HM][A-Z]{5}[A-Z\d]\d/],
  'Indian PAN': [/[A-Z]{3}P[A-Z]\d{4}[A-Z]/],
  'Korean resident number': [/\d\d(?:0[1-9]|1[0-2])[0-3]\d-[1-4]\d{6}/],
};

export const GOVERNMENT_IDS: Recogniser[] = [
  ...Object.values(DISTINCTIVE).map(
    ([shape, check]): Recogniser => ({
      type: 'government_id',
      pattern: standalone(shape),
      confirm: ({ value, label }) => label !== 'other' && (check?.(value) ?? true),
    }),
  ),
  {
    // Passports, driving licences and most national numbers look like any other number: only a label tells.
    type: 'government_id',
    pattern: standalone(/(?:[A-Z]{1,5}-?|[a-z])?\d[A-Z\d]{0,19}(?:[ .-]\d[A-Z\d]{1,11}){0,4}/),
    confirm: ({ value, label }) =>
      label === 'government_id' && countDigits(value) >= FEWEST_LABELLED_DIGITS && !isDate(value),
  },
];
