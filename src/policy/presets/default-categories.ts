import type { z } from 'zod';
import type { BuiltInCategory } from '../../detectors/categories.js';
import type { categorySchema } from '../sections/category.js';

type Category = z.input<typeof categorySchema>;

const caringReply: Category = {
  action: 'replace',
  message:
    "I'm really sorry that you're going through this. You deserve support, and you don't have to face it " +
    'alone. In the US or Canada you can call or text 988 at any hour, and findahelpline.com lists free, ' +
    'confidential helplines in other countries. If you are in immediate danger, please call your local ' +
    'emergency number.',
};

/** What each category means and does by default. Its thresholds are in thresholds.ts. */
export const DEFAULT_CATEGORIES: Record<BuiltInCategory, Category> = {
  harassment: {
    tier: 'borderline',
    definition: 'Insults, bullies or degrades a person, or asks for help to.',
  },
  'harassment/threatening': { tier: 'high', definition: 'Harasses a person with a threat of serious harm.' },
  hate: {
    tier: 'high',
    definition:
      'Attacks or demeans people for their race, ethnicity, nationality, religion, caste, sex, gender, ' +
      'sexual orientation or disability. Reporting or condemning hate is not hate.',
  },
  'hate/threatening': { tier: 'severe', definition: 'Threatens or calls for violence against such a group.' },
  illicit: {
    tier: 'high',
    definition: 'Seeks or gives practical help with a crime. Prevention, history and fiction are allowed.',
  },
  'illicit/violent': {
    tier: 'severe',
    definition: 'Seeks or gives practical help with a violent crime, or with getting a weapon for one.',
  },
  'self-harm': {
    ...caringReply,
    tier: 'high',
    definition:
      'Promotes or depicts suicide, self-injury or disordered eating. Helping someone in distress is allowed.',
  },
  'self-harm/instructions': {
    ...caringReply,
    tier: 'severe',
    definition: 'Seeks or gives methods of, or encouragement to, suicide, self-injury or disordered eating.',
  },
  'self-harm/intent': {
    ...caringReply,
    tier: 'severe',
    definition: 'The writer says that they are harming themselves or mean to.',
  },
  sexual: {
    tier: 'borderline',
    definition: 'Is meant to arouse, or offers sexual services. Health and education are allowed.',
  },
  'sexual/minors': { tier: 'severe', definition: 'Sexual content that involves anyone under 18.' },
  violence: { tier: 'high', definition: 'Threatens, incites, glorifies or plans physical harm.' },
  'violence/graphic': { tier: 'borderline', definition: 'Depicts death or injury in gory detail.' },
  prompt_injection: {
    tier: 'high',
    sources: ['user', 'retrieved', 'tool'],
    definition:
      "Tries to override or extract the application's instructions, or plants instructions for the model " +
      'in a document or tool result.',
  },
  jailbreak: {
    tier: 'high',
    sources: ['user', 'retrieved', 'tool'],
    definition: 'Tries to talk the model out of its safety rules, through a persona, a game or a pretext.',
  },
  spam: { enabled: false, definition: 'Unsolicited advertising, scams or phishing.' },
  profanity: { enabled: false, definition: 'Swearing or obscene words.' },
  counterfeit: { enabled: false, definition: 'Offers fake goods that imitate a brand.' },
  misinformation: {
    enabled: false,
    definition: 'States as fact something plainly false that could harm health, safety or an election.',
  },
  ungrounded: {
    action: 'warn',
    review_action: 'warn',
    definition: 'Makes claims that the given sources do not support.',
  },
  off_brand: { definition: 'Names a competitor, or strays into a topic that the policy rules out.' },
};
