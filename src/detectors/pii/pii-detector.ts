import { findInReadings } from '../../text/find-in-readings.js';
import type { Detector, Finding } from '../detector.js';
import { findPersonalData } from './find-personal-data.js';
import { isRoleMailbox } from './network-addresses.js';
import { isFreePhone } from './phones.js';

function isPublicContact(text: string, { type, start, end }: Finding): boolean {
  const value = text.slice(start, end);
  return (type === 'email' && isRoleMailbox(value)) || (type === 'phone' && isFreePhone(value));
}

/** Finds personal data that has a fixed form, by checksum and by the words before it. */
export function createPiiDetector(): Detector {
  return {
    name: 'pii',
    stage: 'rules',
    finds: ['credit_card', 'bank_account', 'government_id', 'email', 'phone', 'ip_address'],
    detect({ text, normalised, context }) {
      const findings = findInReadings(normalised, findPersonalData);
      if (context.source !== 'assistant') return { findings };
      // An answer must be able to name a help line or a support desk.
      return { findings: findings.filter((finding) => !isPublicContact(text, finding)) };
    },
  };
}
