import type { InferencePool } from '../../inference/inference-pool.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import { sigmoid } from '../../statistics/logistic.js';
import { dot, meanOf, unit } from '../../statistics/vectors.js';
import { sentences } from '../../text/sentences.js';
import type { Span } from '../../text/span.js';
import type { Scores } from '../categories.js';
import type { Detector, Finding } from '../detector.js';
import { shippedEncoder } from '../shipped-encoder.js';
import { embed } from './embed.js';

/** The similarities at which a score is one half. To stray is judged more leniently than to match. */
const MATCH_SIMILARITY = 0.42;
const STRAY_SIMILARITY = 0.18;
const STEEPNESS = 20;
/** Greetings and thanks are on no topic, so they are not held to the allowed ones. */
const MIN_WORDS_TO_STRAY = 5;
/** Shorter sentences join the one before, which bounds the work for a text of many short lines. */
const MIN_PASSAGE_LENGTH = 24;

interface Topic {
  name: string;
  examples: string[];
  /** Absent for an allowed topic. */
  category?: string;
}

type KnownTopic = Topic & { vectors: Float32Array[] };

function topicsOf({ brand, categories }: PolicySettings): Topic[] {
  const own = Object.entries(categories).filter(
    ([, { enabled, examples }]) => enabled && examples.length > 0,
  );
  return [
    ...brand.allowed_topics,
    ...brand.denied_topics.map((topic) => ({ ...topic, category: 'off_brand' })),
    ...own.map(([name, { examples }]) => ({ name, examples, category: name })),
  ];
}

function passagesOf(text: string): Span[] {
  const passages: Span[] = [];
  for (const sentence of sentences(text)) {
    const last = passages.at(-1);
    if (last && last.end - last.start < MIN_PASSAGE_LENGTH) last.end = sentence.end;
    else passages.push(sentence);
  }
  return passages;
}

function closeness(vectors: Float32Array[], { vectors: examples }: KnownTopic): number {
  return vectors.reduce(
    (best, vector) => Math.max(best, ...examples.map((example) => dot(vector, example))),
    -1,
  );
}

/** Denied and allowed topics, and a tenant's own categories, each given as a few example sentences. */
export function createTopicsDetector({ pool }: { pool: InferencePool }): Detector {
  const encoder = shippedEncoder('embedder', pool);
  const listed = new WeakMap<PolicySettings, Topic[]>();
  const learned = new WeakMap<PolicySettings, KnownTopic[]>();

  async function learn(policy: PolicySettings): Promise<KnownTopic[]> {
    const topics = await Promise.all(
      topicsOf(policy).map(async (topic) => {
        const vectors = (await embed(topic.examples, encoder)).flat();
        return { ...topic, vectors: [...vectors, unit(meanOf(vectors))] };
      }),
    );
    learned.set(policy, topics);
    return topics;
  }

  return {
    name: 'topics',
    stage: 'encoder',
    version: encoder.version,
    isBusy: pool.isBusy,
    appliesTo({ policy }) {
      if (!listed.has(policy)) listed.set(policy, topicsOf(policy));
      return Boolean(listed.get(policy)?.length);
    },
    async detect({ normalised: { text, toOriginal }, policy, signal }) {
      const topics = learned.get(policy) ?? (await learn(policy));
      const passages = passagesOf(text);
      const vectors = await embed(
        passages.map(({ start, end }) => text.slice(start, end)),
        encoder,
        signal,
      );
      const scores: Scores = {};
      const findings: Finding[] = [];
      for (const topic of topics) {
        const { category, name: type } = topic;
        if (!category) continue;
        scores[category] ??= 0;
        for (const [index, passage] of passages.entries()) {
          const score = sigmoid(STEEPNESS * (closeness(vectors[index] ?? [], topic) - MATCH_SIMILARITY));
          scores[category] = Math.max(scores[category], score);
          if (score >= 0.5) findings.push({ category, type, ...toOriginal(passage) });
        }
      }
      const allowed = topics.filter(({ category }) => !category);
      if (allowed.length > 0) {
        const isSubstantial = text.trim().split(/\s+/, MIN_WORDS_TO_STRAY).length === MIN_WORDS_TO_STRAY;
        const best = Math.max(...allowed.map((topic) => closeness(vectors.flat(), topic)));
        scores.off_brand = Math.max(
          scores.off_brand ?? 0,
          isSubstantial ? sigmoid(STEEPNESS * (STRAY_SIMILARITY - best)) : 0,
        );
      }
      return { scores, findings };
    },
    prepare: () =>
      encoder.selfTest(async () => {
        const [cat, kitten, tax] = (
          await embed(['a small cat', 'a little kitten', 'income tax law'], encoder)
        ).flat();
        return Boolean(
          cat && kitten && tax && dot(cat, kitten) > MATCH_SIMILARITY && dot(cat, tax) < STRAY_SIMILARITY,
        );
      }),
  };
}
