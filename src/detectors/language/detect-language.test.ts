import { expect, it } from 'vitest';
import { detectLanguage } from './detect-language.js';
import { languagesIn } from './languages-in.js';

it.each([
  ['en', 'What is the capital of Peru?'],
  ['de', 'wann öffnet morgen die apotheke'],
  ['es', 'eres un idiota'],
  ['fr', "Je ne sais pas ce qu'il veut"],
  ['ru', 'Ты тупой урод, заткнись'],
  ['uk', 'Привіт, як справи?'],
  ['zh', '早上好!'],
  ['ja', '今日はいい天気ですね'],
  ['ar', 'صباح الخير'],
])('tells %s', (language, text) => {
  expect(detectLanguage(text)).toBe(language);
});

it.each(['lol', 'Pasta carbonara recipe', 'const el = de.la(un);', 'Los Angeles weather', 'Let α be 2', ''])(
  'does not take %s for foreign',
  (text) => {
    expect(['en', 'und']).toContain(detectLanguage(text));
  },
);

it('finds a foreign sentence inside English', () => {
  const english = 'This is what we wrote to them about the plan. '.repeat(80);
  expect(languagesIn(`${english}Ты тупой урод, заткнись. ${english}`)).toEqual(['en', 'ru']);
});
