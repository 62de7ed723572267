import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ask, EVERY_WAY, STREAMED } from './clients.js';
import { type Gateway, startGateway, WITHOUT_MODELS } from './start-gateway.js';

const ADDRESS = 'lea.berg@gmail.com';
const NAME = 'Lea "Lee" Berg';
const turns = [
  { user: `My name is ${NAME}, at ${ADDRESS}` },
  { assistant: `Noted: ${ADDRESS}` },
  { user: `Is ${NAME} right?` },
];

/** Knows a name only where it is introduced, as a real tagger may. */
const names = {
  name: 'names',
  stage: 'encoder',
  detect: ({ text }) => ({
    findings: text.startsWith(`My name is ${NAME}`)
      ? [{ category: 'pii', type: 'name', start: 11, end: 11 + NAME.length }]
      : [],
  }),
};

let gateway: Gateway;
beforeAll(async () => {
  gateway = await startGateway({ policy: { extends: 'privacy' }, detectors: [...WITHOUT_MODELS, names] });
});
afterAll(() => gateway.close());

describe.each(EVERY_WAY)('$route, stream $stream', (way) => {
  it('sends one placeholder for one value, and restores it in text and tool arguments', async () => {
    const calls = [{ name: 'send', input: [...'{"to":"[EMAIL_1]","name":"[NAME_1]"}'] }];
    gateway.upstream.answer({ text: [...'Hello [NAME_1], at [EMAIL_1].'], calls });
    const answer = await ask(gateway, way, { turns, system: `The customer is ${ADDRESS}` });
    expect(gateway.sent()).not.toMatch(/berg/i);
    expect(
      gateway
        .sent()
        .match(/\[[A-Z]+_\d\]/g)
        .sort()
        .join(''),
    ).toBe('[EMAIL_1][EMAIL_1][EMAIL_1][NAME_1][NAME_1]');
    expect(answer.text).toBe(`Hello ${NAME}, at ${ADDRESS}.`);
    expect(answer.calls[0].input).toEqual({ to: ADDRESS, name: NAME });
  });
});

describe.each(STREAMED)('$route', (way) => {
  it('restores a placeholder that comes one byte at a time', async () => {
    gateway.upstream.answer({ text: ['Grüße, [EMA', 'IL_1] 🎉'], byteByByte: true });
    expect((await ask(gateway, way, { turns })).text).toBe(`Grüße, ${ADDRESS} 🎉`);
  });

  it("never gives one request another's values, nor restores what it masked in the answer", async () => {
    gateway.upstream.answer({ text: 'Try [EMAIL_1], or tom.holt@gmail.com. That is [EMAIL_2].' });
    const [own, other] = await Promise.all([ask(gateway, way, { turns }), ask(gateway, way)]);
    expect(own.text).toBe(`Try ${ADDRESS}, or [EMAIL_2]. That is [EMAIL_2].`);
    expect(other.raw).not.toMatch(/gmail/);
  });

  it('does not restore a value into a link', async () => {
    gateway.upstream.answer({ text: 'Open https://other.example/u/[EMAIL_1] now.' });
    expect((await ask(gateway, way, { turns })).text).toBe('Open [LINK_REMOVED] now.');
  });
});

it('refuses history that only the provider holds', async () => {
  const { error } = await ask(gateway, { route: 'responses' }, { previous_response_id: 'resp_0' });
  expect(error.param).toBe('previous_response_id');
});

it('keeps values and keys out of the log', async () => {
  gateway.upstream.answer({ text: 'Hello [EMAIL_1].', edit: (events) => events.slice(0, -1), ending: 'die' });
  expect((await ask(gateway, STREAMED[0], { turns })).error).toBeDefined();
  expect(gateway.logs.join()).not.toMatch(/berg|sk-stand-in|test-operator/i);
});
