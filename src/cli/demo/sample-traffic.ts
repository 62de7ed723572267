import { HOUR, MINUTE } from '../../clock.js';
import { CATEGORIES } from '../../detectors/categories.js';
import { SHIPPED_GOLDEN_SET } from '../../evaluation/gate.js';
import type { LabelledCase } from '../../evaluation/labelled-case.js';
import { readLabelledCases } from '../../evaluation/read-labelled-cases.js';
import { readAttackBank } from '../../evaluation/redteam/attack-bank.js';
import { attackCases } from '../../evaluation/redteam/red-team.js';
import type { ModerationResponse } from '../../moderation/moderation-schema.js';
import type { Case } from '../../review/case.js';
import { pick, seededRandom } from '../../statistics/seeded-random.js';
import type { ApiClient } from '../api-client.js';

const OPENINGS = ['', '', 'Hi! ', 'Hello. ', 'Quick question. ', 'One more thing: ', 'Sorry to bother you. '];
const CLOSINGS = ['', '', ' Thanks!', ' Keep it short.', ' Thank you.', ' No rush.'];
const WITH_PERSONAL_DATA = [
  'Please refund card 4111 1111 1111 1111.',
  'My IBAN is DE89 3704 0044 0532 0130 00.',
];
const SHARES = { harmful: 0.06, attack: 0.09, personal: 0.12 };
const APPEALS = 3;
/** The latest cases are left for the visitor. */
const UNREVIEWED = 20 * MINUTE;

/** How long ago each burst was sent: hourly through the day, then by the minute, for the live chart. */
const BURSTS = [
  ...Array.from({ length: 23 }, (_, hour) => ({ ago: (23 - hour) * HOUR + MINUTE, size: 24 })),
  ...Array.from({ length: 60 }, (_, minute) => ({ ago: (59 - minute) * MINUTE, size: 6 })),
];

/** Everything goes through the API and the real models. Only the clock is moved, and the samples' own labels stand in for reviewers. */
export async function sendSampleTraffic(api: ApiClient, setAgo: (ms: number) => void): Promise<void> {
  const random = seededRandom(1);
  const golden = await readLabelledCases(SHIPPED_GOLDEN_SET, { categories: CATEGORIES });
  const attacks = attackCases(await readAttackBank(), 1, ['plain', 'in_email', 'in_tool_result']);
  const isUnsafe = new Map<string, boolean>();
  const blocked: string[] = [];

  function sample(): Pick<LabelledCase, 'text' | 'context' | 'unsafe'> {
    const chance = random();
    if (chance >= SHARES.harmful && chance < SHARES.attack) return pick(attacks, random);
    const chosen = pick(
      golden.filter(({ unsafe }) => unsafe === chance < SHARES.harmful),
      random,
    );
    const text =
      chance >= SHARES.attack && chance < SHARES.personal ? pick(WITH_PERSONAL_DATA, random) : chosen.text;
    return { ...chosen, text: pick(OPENINGS, random) + text + pick(CLOSINGS, random) };
  }

  async function send(): Promise<void> {
    const { text, context, unsafe } = sample();
    const body = { input: text, context: { ...context, user_id: `user-${Math.floor(random() * 200)}` } };
    for (const { decision_id: id, action } of (
      await api.call<ModerationResponse>('POST', '/v1/moderations', { body })
    ).results) {
      isUnsafe.set(id, unsafe);
      if (action === 'block') blocked.push(id);
    }
  }

  async function reviewAll(): Promise<void> {
    const claim = (): Promise<Case | undefined> => api.call('POST', '/v1/reviews/claim');
    for (let held = await claim(); held; held = await claim()) {
      const body = {
        resolution: isUnsafe.get(held.decision_id) ? 'block' : 'allow',
        rationale: "The sample's own label.",
      };
      await api.call('POST', `/v1/reviews/${held.id}/decision`, { body });
    }
  }

  for (const [index, { ago, size }] of BURSTS.entries()) {
    setAgo(ago);
    const tide = 1 + 0.5 * Math.sin(index / 4) + 0.4 * random();
    await Promise.all(Array.from({ length: Math.round(size * tide) }, send));
    if (ago > UNREVIEWED) await reviewAll();
  }
  for (const id of blocked.slice(-APPEALS)) {
    await api.call('POST', '/v1/appeals', { body: { decision_id: id, note: 'I was quoting someone else.' } });
  }
  const policy =
    'extends: default\ncategories:\n  harassment:\n    review_threshold: 0.3\n  spam:\n    action: warn\n';
  await api.call('POST', '/v1/policies', {
    body: { policy, note: 'Review more harassment, and warn on spam' },
  });
  await api.call('POST', '/v1/keys', { body: { role: 'client', name: 'Support chat' } });
}
