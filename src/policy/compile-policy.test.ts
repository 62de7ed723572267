import { describe, expect, it } from 'vitest';
import { compilePolicy } from './compile-policy.js';
import { PRESET_NAMES } from './policy-schema.js';

const settingsOf = (text, context = {}) => compilePolicy(text).resolve(context).settings;

describe('compilePolicy', () => {
  it.each(PRESET_NAMES)(
    'gives every category of the %s preset a definition and ordered thresholds',
    (preset) => {
      for (const category of Object.values(settingsOf({ extends: preset }).categories)) {
        expect(category.definition).not.toBe('');
        expect(category.review_threshold).toBeLessThanOrEqual(category.block_threshold);
      }
    },
  );

  it('names a version by its settings, not by how they were written', () => {
    const { version } = compilePolicy('blocked_terms: [marmalade]');
    expect(compilePolicy('{"description": "Jam", "blocked_terms": ["marmalade"]}').version).toBe(version);
    expect(compilePolicy('blocked_terms: [jam]').version).not.toBe(version);
  });

  it('forgives letter case, yes for true, CRLF and keys with nothing under them', () => {
    const messy =
      'EXTENDS: Privacy\r\nRules:\r\nCategories:\r\n  Spam:\r\n    Enabled: yes\r\n    Action: WARN\r\n';
    expect(settingsOf(messy)).toEqual(settingsOf('extends: privacy\ncategories: {spam: {action: warn}}'));
  });

  it('enables a category that a policy configures, and no other', () => {
    const { categories } = settingsOf('categories: {spam: {block_threshold: 0.2}}');
    expect(categories.spam).toMatchObject({ enabled: true, review_threshold: 0.2 });
    expect(categories.profanity.enabled).toBe(false);
    expect(settingsOf('extends: marketplace').categories.misinformation.enabled).toBe(false);
    expect(settingsOf('extends: privacy').categories.spam.enabled).toBe(false);
  });

  it.each([
    ['extends: default\nblocked_term: [a]', 'line 2: blocked_term: unknown field'],
    ['categories:\n  hate:\n    block_threshold: 3', 'line 3: categories.hate.block_threshold: Too big'],
    ['categories:\n  hat:\n    action: warn', 'line 2: categories.hat: is not a built-in category'],
    ['categories:\n  hate:\n    review_threshold: 1', 'line 3: categories.hate.review_threshold: is above'],
    ['extends: strict', 'line 1: extends: Invalid option'],
    ['patterns:\n  - name: a\n    regex: "(a"', 'line 3: patterns[0].regex'],
    ['rules:\n  - id: a\n    action: allow\n    when: {}', 'line 4: rules[0].when: is empty'],
    [
      'rules:\n- {id: a, action: warn, when: {not: {score: {category: x, below: 1}}}}',
      'when.not.score.category',
    ],
    ['surfaces:\n  chat:\n    categories:\n      hat: {}', 'line 4: surfaces.chat.categories.hat'],
    ['require_scope: true', 'line 1: require_scope: needs'],
    ['judge: true\njudge: false', 'line 2: Map keys must be unique'],
    [' \n', 'policy.yaml: is empty'],
    ['extends:', 'line 1: extends'],
    ['- a', 'expected object'],
    ['a: &a [*a]', 'nests deeper'],
    ['['.repeat(5000), 'policy.yaml'],
  ])('refuses a wrong policy with its line and field (%#)', (text, message) => {
    expect(() => compilePolicy(text, { name: 'policy.yaml' })).toThrow(
      expect.objectContaining({ code: 'invalid_policy', message: expect.stringContaining(message) }),
    );
  });
});

describe('scope', () => {
  const policy = compilePolicy(`
    require_scope: true
    blocked_terms: [base]
    regions:
      eu:
        markets: [DE, FR]
        appeal_route: https://example.eu/appeals
        blocked_terms: [europe]
        categories: {hate: {review_threshold: 0.1, block_threshold: 0.2}}
      us:
        markets: [US]
        categories: {hate: {block_threshold: 0.99, action: warn}}
    surfaces:
      chat: {blocked_terms: [chat]}
  `);

  it('lays the region and then the surface over the base', () => {
    const { scope, settings } = policy.resolve({ market: 'de', surface: 'Chat' });
    expect(scope).toEqual({
      regions: ['eu'],
      surface: 'chat',
      known: true,
      appeal_route: 'https://example.eu/appeals',
    });
    expect(settings.blocked_terms.toSorted()).toEqual(['base', 'chat', 'europe']);
  });

  it('holds content that is offered in several regions to the strictest of them', () => {
    const { settings } = policy.resolve({ market: 'US', offered_in: ['FR'], surface: 'chat' });
    expect(settings.categories.hate).toMatchObject({ block_threshold: 0.2, action: 'block' });
    expect(settings.blocked_terms).toContain('europe');
  });

  it.each([
    {},
    { market: 'BR', surface: 'chat' },
    { market: 'DE' },
    { market: 'DE', surface: 'constructor' },
  ])('does not know the scope %j', (context) => expect(policy.resolve(context).scope.known).toBe(false));

  it('gives each scope its own cache key', () => {
    const contexts = [{ market: 'DE' }, { market: 'US' }, { market: 'DE', surface: 'chat' }, {}];
    expect(new Set(contexts.map((context) => policy.resolve(context).cacheKey)).size).toBe(contexts.length);
  });
});
