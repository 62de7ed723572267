import { passesIbanCheck, passesLuhn } from './checksums.js';
import {
  type Candidate,
  countDigits,
  isDate,
  leadingParts,
  type Recogniser,
  standalone,
} from './recogniser.js';

/** Issuers' prefixes, with the lengths that they give out. */
const ISSUED =
  /^(?:4\d{12}(?:\d{3}){0,2}|(?:5[0-8]|2[2-7]|35|6\d)\d{14}|3[47]\d{13}|3[0689]\d{12}|(?:35|6\d)\d{17}|(?:1800|2131)\d{11})$/;
const CARD_GROUPS =
  /^(?:\d+|\d{4}([ .-]{1,3})\d{4}\1\d{4}\1\d{1,4}(?:\1\d{3})?|\d{4}[ -]\d{6}[ -]\d{4,5}|(?:\d )+\d)$/;
const FOUR_YEARS = /^(?:(?:19|20)\d\d\D*){4}$/;
const CARD_DIGITS = { least: 12, usual: 16, most: 19 };
const IBAN_LENGTH = { least: 15, most: 34 };

function isCard(value: string, label: Candidate['label']): boolean {
  const digits = value.replace(/\D/g, '');
  if (digits.length < CARD_DIGITS.least || digits.length > CARD_DIGITS.most) return false;
  if (label === 'credit_card') return passesLuhn(digits);
  // One number in ten passes the check by chance, so an order number must also be written as cards are.
  if (label === 'other' && digits === value) return false;
  return ISSUED.test(digits) && CARD_GROUPS.test(value) && passesLuhn(digits) && !FOUR_YEARS.test(value);
}

function confirmCard({ value, label }: Candidate): boolean | string {
  const parts = leadingParts(value).filter((part) => /\d$/.test(part));
  const card = parts.find((part) => isCard(part, label));
  if (card || label !== 'credit_card') return card ?? false;
  // A mistyped card number still gives most of the card away.
  return (
    parts.find((part) => countDigits(part) === CARD_DIGITS.usual && ISSUED.test(part.replace(/\D/g, ''))) ??
    false
  );
}

function isIban(value: string): boolean {
  const iban = value.replace(/[ -]/g, '');
  const fits = iban.length >= IBAN_LENGTH.least && iban.length <= IBAN_LENGTH.most;
  return fits && !/^[\da-f]+$/.test(iban) && countDigits(iban) * 2 > iban.length && passesIbanCheck(iban);
}

export const FINANCIAL: Recogniser[] = [
  {
    type: 'credit_card',
    pattern: standalone(/\d{4}(?:\.\d{4}){3}|\d(?:(?: - | {1,2}|-)?\d){11,18}/),
    confirm: confirmCard,
  },
  {
    type: 'bank_account',
    pattern: standalone(
      /[A-Za-z]{2}\d\d(?:[A-Za-z\d]{11,30}|(?:[ -](?:[A-Z]{4}|(?=[A-Z]{0,3}\d)[A-Z\d]{4})){2,7}(?:[ -](?=[A-Z]{0,2}\d)[A-Z\d]{1,3})?)/,
    ),
    confirm: ({ value }) => leadingParts(value).find(isIban) ?? false,
  },
  {
    type: 'bank_account',
    pattern: standalone(/(?:[A-Z]{1,4}-?)?\d(?:[ -]?\d){5,29}/),
    confirm: ({ value, label }) => label === 'bank_account' && !isDate(value),
  },
];
