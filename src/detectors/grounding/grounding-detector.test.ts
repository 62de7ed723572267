import { expect, it } from 'vitest';
import { sharedGuard } from '../../../test/support/shared-guard.js';

const { screen, spans } = await sharedGuard({});
const filler = 'Visitors can leave coats in the cloakroom. '.repeat(80);
const context = {
  source: 'assistant',
  sources: [filler, 'The museum was founded in 1921 and holds 4,000 paintings. It is closed on Mondays.'],
};

it('passes an answer that its sources support, wherever in them', async () => {
  expect(
    await screen('The museum holds 4000 paintings [2]. It is closed on Mondays.', context),
  ).toMatchObject({ action: 'allow', categories: { ungrounded: false } });
});

it('points at the claim that they do not', async () => {
  const answer = 'It is closed on Mondays. Its rooftop restaurant serves excellent seafood.';
  expect((await screen(answer, context)).action).toBe('warn');
  expect(await spans(answer, context)).toEqual([
    ['claim', 'Its rooftop restaurant serves excellent seafood.'],
  ]);
});

it('does not run without sources', async () => {
  expect((await screen('The museum has a zoo.', { source: 'assistant' })).category_scores).not.toHaveProperty(
    'ungrounded',
  );
});
