import type { Decision } from '../audit/decision.js';

/** The EU and the rest of the EEA. */
const EEA = 'AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK'.split(
  ' ',
);
const MAX_GROUND = 500;
const MAX_EXPLANATION = 2000;

/** By a category's name, up to any slash. */
const DSA_CATEGORIES: Record<string, string> = {
  harassment: 'CYBER_VIOLENCE',
  hate: 'ILLEGAL_OR_HARMFUL_SPEECH',
  illicit: 'RISK_FOR_PUBLIC_SECURITY',
  'self-harm': 'SELF_HARM',
  violence: 'VIOLENCE',
  spam: 'SCAMS_AND_FRAUD',
  counterfeit: 'INTELLECTUAL_PROPERTY_INFRINGEMENTS',
  misinformation: 'NEGATIVE_EFFECTS_ON_CIVIC_DISCOURSE_OR_ELECTIONS',
  pii: 'DATA_PROTECTION_AND_PRIVACY_VIOLATIONS',
};

export interface Grounds {
  /** The definition of the category, in the policy version that decided. */
  clause: string | undefined;
  /** When a person confirmed it, if one did. */
  reviewedAt: string | undefined;
}

function contentTypes({ source, media_types: mediaTypes = [] }: Decision): string[] {
  const media = mediaTypes
    .map((type) => type.split('/')[0]?.toUpperCase() ?? '')
    .filter((kind) => ['IMAGE', 'AUDIO', 'VIDEO'].includes(kind));
  const kinds = [
    ...(media.length > 0 ? media : ['TEXT']),
    ...(source === 'assistant' ? ['SYNTHETIC_MEDIA'] : []),
  ];
  return [...new Set(kinds)].map((kind) => `CONTENT_TYPE_${kind}`);
}

/**
 * A decision as the DSA Transparency Database takes it. It holds no personal data. The ground is always the terms
 * of service: whether content is illegal is not for Sluice to say.
 */
export function statementOfReasons(
  decision: Decision,
  { clause, reviewedAt }: Grounds,
): Record<string, unknown> {
  const { id, created_at: createdAt, policy_version: version } = decision;
  const cause = decision.cause ?? 'review';
  const market = decision.market?.toUpperCase() ?? '';
  const rules = decision.rules.length > 0 ? ` Rule: ${decision.rules.join(', ')}.` : '';
  return {
    puid: id,
    decision_visibility: ['DECISION_VISIBILITY_CONTENT_DISABLED'],
    decision_ground: 'DECISION_GROUND_INCOMPATIBLE_CONTENT',
    incompatible_content_ground: `Content policy ${version}: ${cause}`.slice(0, MAX_GROUND),
    incompatible_content_explanation: (
      clause ||
      decision.reason ||
      'The content goes against the content policy.'
    ).slice(0, MAX_EXPLANATION),
    decision_facts: `Automated screening assessed the content against content policy ${version} (${cause}).${rules}${reviewedAt ? ' A person confirmed the restriction.' : ''}`,
    content_type: contentTypes(decision),
    category: `STATEMENT_CATEGORY_${DSA_CATEGORIES[cause.split('/')[0] ?? ''] ?? 'OTHER_VIOLATION_TC'}`,
    territorial_scope: EEA.includes(market) ? [market] : EEA,
    content_language: decision.language.length === 2 ? decision.language.toUpperCase() : undefined,
    content_date: createdAt.slice(0, 10),
    application_date: (reviewedAt ?? createdAt).slice(0, 10),
    source_type: 'SOURCE_VOLUNTARY',
    automated_detection: 'Yes',
    automated_decision: reviewedAt ? 'AUTOMATED_DECISION_PARTIALLY' : 'AUTOMATED_DECISION_FULLY',
  };
}
