/** The `type` of a `pii` finding. Its placeholder is the upper-case form, as in `[CREDIT_CARD_1]`. */
export const PERSONAL_DATA_TYPES = [
  'credit_card',
  'bank_account',
  'government_id',
  'email',
  'phone',
  'ip_address',
  'name',
  'address',
] as const;

export type PersonalDataType = (typeof PERSONAL_DATA_TYPES)[number];
