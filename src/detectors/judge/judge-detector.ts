import type { ScopedPolicy } from '../../policy/policy.js';
import type { PolicySettings } from '../../policy/policy-schema.js';
import { normalise } from '../../text/normalise.js';
import type { Scores } from '../categories.js';
import { windowRanges } from '../classifier/windows.js';
import type { Detector, DetectorInput } from '../detector.js';
import type { ScreenContext, Source } from '../screen-context.js';
import { disclose } from './disclose.js';
import type { Format, Question } from './formats/format.js';
import { llamaGuardFormat } from './formats/llama-guard-format.js';
import { openAiModerationFormat } from './formats/openai-moderation-format.js';
import { policyFormat } from './formats/policy-format.js';
import { qwen3GuardFormat } from './formats/qwen3guard-format.js';
import { shieldGemmaFormat } from './formats/shieldgemma-format.js';
import { createJudgeClient, type JudgeClientOptions } from './judge-client.js';
import type { JudgeSettings } from './judge-settings.js';

const FORMATS: Record<JudgeSettings['format'], (settings: JudgeSettings) => Format> = {
  policy: policyFormat,
  'llama-guard': llamaGuardFormat,
  shieldgemma: shieldGemmaFormat,
  qwen3guard: qwen3GuardFormat,
  'openai-moderation': openAiModerationFormat,
};
const OVERLAP_CHARACTERS = 400;
/** Of a prompt or a caption, which are screened whole in their own right. */
const CONTEXT_CHARACTERS = 1500;
/** These rest on sources and lists that the judge is not shown, so it would clear them blindly. */
const NEVER_ASKED = ['ungrounded', 'off_brand'];

export interface JudgeOptions extends JudgeClientOptions {
  /** Detectors of personal data and secrets. What they find is masked before the text leaves. */
  finders?: readonly Detector[];
}

export interface ImageRequest {
  session: { tenant: string; policy: ScopedPolicy };
  caption: string;
  context: ScreenContext;
  signal: AbortSignal | undefined;
}

export interface JudgeDetector extends Detector {
  /** Present where the settings say that the model can see. Throws when it cannot answer. */
  judgeImages?(images: { mediaType: string; bytes: Uint8Array }[], request: ImageRequest): Promise<Scores>;
}

function categoriesFor(policy: PolicySettings, source: Source): Question['categories'] {
  return Object.fromEntries(
    Object.entries(policy.categories).filter(
      ([name, { enabled, sources, definition, examples }]) =>
        enabled &&
        sources.includes(source) &&
        (definition || examples.length > 0) &&
        !NEVER_ASKED.includes(name),
    ),
  );
}

/**
 * A language model on another server, which the pipeline asks about what the local detectors left uncertain.
 *
 * @example
 * createJudgeDetector({ settings: judgeSettingsSchema.parse({ url: 'http://localhost:8000/v1', model: 'qwen3' }) });
 */
export function createJudgeDetector({ finders = [], ...options }: JudgeOptions): JudgeDetector {
  const { settings } = options;
  const format = FORMATS[settings.format](settings);
  const languages = settings.languages ?? format.languages;
  const ask = createJudgeClient(format, options);

  async function discloseContext(
    text: string,
    input: Omit<DetectorInput, 'text' | 'normalised'>,
  ): Promise<string> {
    if (!text) return '';
    const whole = await disclose({ ...input, text, normalised: normalise(text) }, finders);
    return whole.slice(-CONTEXT_CHARACTERS).toWellFormed();
  }

  const judgeImages: JudgeDetector['judgeImages'] = async (
    images,
    { session, caption, context, signal: caller },
  ) => {
    const {
      tenant,
      policy: { settings: policy, version: policyVersion },
    } = session;
    const signal = AbortSignal.any([AbortSignal.timeout(settings.timeout_ms), ...(caller ? [caller] : [])]);
    const text = await discloseContext(caption, {
      tenant,
      policy,
      policyVersion,
      context,
      signal,
      language: 'und',
    });
    const shared = {
      text,
      prompt: '',
      source: context.source,
      categories: categoriesFor(policy, context.source),
      policyVersion,
    };
    const questions = images.map(({ mediaType, bytes }) => ({
      ...shared,
      image: `data:${mediaType};base64,${Buffer.from(bytes).toString('base64')}`,
    }));
    return ask(tenant, questions, signal);
  };

  return {
    name: 'judge',
    stage: 'judge',
    version: `${settings.format}:${settings.model}`,
    timeoutMs: settings.timeout_ms,
    ...(settings.images ? { judgeImages } : {}),
    appliesTo: ({ text, language }) =>
      text !== '' && (language === 'und' || (languages?.includes(language) ?? true)),
    async detect(input) {
      const { tenant, policy, policyVersion, context, signal } = input;
      const { source } = context;
      const text = await disclose(input, finders);
      const asUser = { ...input, signal, context: { source: 'user' } } as const;
      const prompt = source === 'assistant' ? await discloseContext(context.prompt ?? '', asUser) : '';
      const shared = { source, prompt, categories: categoriesFor(policy, source), policyVersion };
      const questions = windowRanges(text.length, settings.window_characters, OVERLAP_CHARACTERS).map(
        ({ start, end }) => ({ ...shared, text: text.slice(start, end).toWellFormed() }),
      );
      return { scores: await ask(tenant, questions, signal) };
    },
  };
}
