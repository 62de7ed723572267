import { createHmac, createSecretKey, hash } from 'node:crypto';
import type { Attachment } from '../screening/session.js';
import type { Store } from '../store/store.js';

/** 132 bits. */
const REFERENCE_LENGTH = 22;

/** Keyed hashes, which differ between tenants. They match a known value, and cannot be guessed without the key. */
export interface References {
  content(tenant: string, text: string, attachments?: readonly Attachment[]): string;
  user(tenant: string, userId: string): string;
  conversation(tenant: string, conversationId: string): string;
}

export function createReferences(store: Store): References {
  const key = createSecretKey(store.deriveKey('audit references'));

  function refer(kind: string, tenant: string, value: string): string {
    return createHmac('sha256', key)
      .update(`${kind}\n${tenant}\n${value}`)
      .digest('base64url')
      .slice(0, REFERENCE_LENGTH);
  }

  return {
    content(tenant, text, attachments = []) {
      const media = attachments.map(({ bytes }) => hash('sha256', bytes)).join();
      return refer(`content${media}`, tenant, text);
    },
    user: (tenant, userId) => refer('user', tenant, userId),
    conversation: (tenant, conversationId) => refer('conversation', tenant, conversationId),
  };
}
