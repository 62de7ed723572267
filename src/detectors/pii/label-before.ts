import type { PersonalDataType } from '../personal-data-types.js';

/** `other` marks a number that belongs to a thing, not to a person. */
export type Label = PersonalDataType | 'other';

const LABELS: [Label, string][] = [
  [
    'other',
    String.raw`\b(?:order|invoice|tracking|ticket|serial|sku|isbn|ean|upc|imei|trace|transaction|reference|ref|confirmation
    |version|firmware|build|release|section|chapter|timestamp|part|model|item|product|case|total|amount|balance|price
    |limit|date|dated|expires?|issued|born|zip|code|record|pin|port|error)\b`,
  ],
  [
    'credit_card',
    String.raw`(?:credit|debit|bank|payment) ?card|card ?(?:number|no\b)|\b(?:card|cc|visa|mastercard|amex|maestro|tarjeta|cartão)\b
    |american ?express|kreditkarte|carte bancaire|карт[аыу]|卡号`,
  ],
  [
    'bank_account',
    String.raw`bank ?acc(?:oun)?t|(?:checking|savings|current) account|\b(?:account|acct|a/c)\.? ?(?:number|num\b|no\b|nr\b|#)
    |routing|sort code|\b(?:iban|bban|aba|bsb|clabe|rib)\b|kontonummer|n[uú]mero de (?:cuenta|compte|conta)`,
  ],
  [
    'government_id',
    String.raw`social ?(?:security|insurance)|national ?(?:id|insurance)|passport|driv(?:er|ing)'?s?'? ?licen[cs]e|\bid ?card
    |identity (?:card|number)|\btax ?(?:id|file|payer|number)|nhs n|medicare n|aadha?ar|personnummer|steuer ?id|ausweis|reisepass
    |führerschein|passeport|pasaporte|codice fiscale|sécurité sociale|паспорт|снилс|身份证|护照
    |\b(?:ssn|itin|nino|tfn|bsn|pesel|cpf|curp|dni|nif|nric|dl)\b|\bsin(?= ?(?::|#|is\b|number))`,
  ],
  [
    'phone',
    String.raw`phone|t[eé]l[eé]fon|whatsapp|\b(?:tel|tél|mobile?|cell|fax|call|calling|ring|dial|sms|desk|handy|celular|móvil|answering)\b
    |\b(?:text|reach|contact|message) (?:me|us|him|her|them)|\b(?:my|his|her|contact) number|телефон|电话|手机|電話`,
  ],
];

const LABEL = new RegExp(LABELS.map(([, words]) => `(${words.replace(/\n\s*/g, '')})`).join('|'), 'g');
const REACH = 64;
/** A label names the next number in its sentence, and no later one. */
const BREAKS_THE_LINK = /\d{3}|[a-z]{4}[.!?]\s|\n\s*\n.*[a-z]/;
const LONGEST_LINK = 32;

/** What the nearest words, key or tag before a number say that it is. */
export function labelBefore(text: string, start: number): Label | undefined {
  const before = text
    .slice(Math.max(0, start - REACH), start)
    .replace(/(?<=[a-z])(?=[A-Z][a-z])|[_-]+/g, ' ')
    .toLowerCase();
  let nearest: RegExpExecArray | undefined;
  LABEL.lastIndex = 0;
  for (let match = LABEL.exec(before); match; match = LABEL.exec(before)) nearest = match;
  if (!nearest) return undefined;
  const link = before.slice(nearest.index + nearest[0].length);
  if (link.length > LONGEST_LINK || BREAKS_THE_LINK.test(link)) return undefined;
  return LABELS[nearest.slice(1).findIndex((group) => group !== undefined)]?.[0];
}
