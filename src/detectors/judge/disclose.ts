import { normalise } from '../../text/normalise.js';
import { createPlaceholders } from '../../text/placeholders.js';
import type { Detector, DetectorInput } from '../detector.js';

/** The openings of chat templates' markers: `<|eot_id|>`, `<end_of_turn>`, `<END CONVERSATION>`, `</s>`, `[INST]`. */
const TEMPLATE_MARKER =
  /<(?=[|｜]|\/?(?:s|bos|eos|think|<SYS)>|(?:start|end)_of_|(?:BEGIN|END) )|\[(?=\/?INST\])/gi;
const SPEAKER = /^([ \t]{0,8}(?:user|agent|assistant|human question|chatbot response)):/gim;

/** Markers are spoiled rather than removed: removal could join two halves into a new one, and hides the attempt. */
function defuse(text: string): string {
  return text.replace(TEMPLATE_MARKER, '‹').replace(SPEAKER, '$1 -');
}

/**
 * A text as the judge may see it. What `finders` find is masked, since the judge is another server. What the text
 * disguises is spelled out, or the judge would clear what it could not read.
 */
export async function disclose(input: DetectorInput, finders: readonly Detector[]): Promise<string> {
  const applying = finders.filter((finder) => finder.appliesTo?.(input) ?? true);
  const reports = await Promise.all(applying.map((finder) => finder.detect(input)));
  const findings = reports
    .flatMap((report) => report.findings ?? [])
    .filter(({ category }) => category === 'pii' || category === 'secret');
  const { text, variants } =
    findings.length > 0 ? normalise(createPlaceholders().mask(input.text, findings)) : input.normalised;
  return defuse([text, ...variants.map((variant) => variant.text)].join('\n\n'));
}
