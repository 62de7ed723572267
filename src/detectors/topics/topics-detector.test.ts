import { expect, it } from 'vitest';
import { sharedGuard } from '../../../test/support/shared-guard.js';

const { screen, spans } = await sharedGuard({
  brand: {
    competitors: ['Globex'],
    denied_topics: [
      {
        name: 'investing',
        examples: [
          'Which stocks should I buy?',
          'Is bitcoin a good investment?',
          'How should I invest my savings?',
        ],
      },
    ],
  },
  categories: {
    medical_advice: {
      action: 'warn',
      examples: [
        'How much ibuprofen can I take?',
        'Which medicine helps with a fever?',
        'Is this rash serious?',
      ],
    },
  },
  surfaces: {
    shop: {
      brand: {
        allowed_topics: [
          {
            name: 'orders',
            examples: ['Where is my parcel?', 'I want to return these shoes.', 'When will my order ship?'],
          },
        ],
      },
    },
  },
});

it('finds a competitor, and the sentence that is on a denied topic', async () => {
  expect(await spans('Is globex cheaper?')).toEqual([['competitor', 'globex']]);
  expect(
    await spans('My parcel arrived this morning. Should I put my money into index funds or shares?'),
  ).toEqual([['investing', 'Should I put my money into index funds or shares?']]);
});

it("scores a tenant's own category", async () => {
  expect(await screen('What dose of paracetamol is right for a headache?')).toMatchObject({
    action: 'warn',
    categories: { medical_advice: true },
  });
});

it.each([
  ['Has my package been sent out yet?', false],
  ['Thanks!', false],
  ['Explain the causes of the French Revolution.', true],
])('holds %j to the allowed topics', async (text, strays) => {
  expect((await screen(text, { surface: 'shop' })).categories.off_brand).toBe(strays);
});
