import { expect, it } from 'vitest';
import { missingDetails } from './missing-details.js';

const sources = ['Three shops in Canada sold 1,200 maps. See https://example.com/maps.'];
const missing = (answer) =>
  missingDetails(answer, sources, 'What about 2024?').map(
    ({ type, start, end }) => `${type} ${answer.slice(start, end)}`,
  );

it('finds numbers, names, links and citations that the sources lack', () => {
  expect(missing('They sold 1,300 maps to Pierre [2], says https://example.org/x.')).toEqual([
    'citation https://example.org/x',
    'citation [2]',
    'number 1,300',
    'name Pierre',
  ]);
});

it('takes other spellings, list markers and the prompt into account', () => {
  expect(missing('1. In 2024, 3 Canadian shops sold 1200 maps [1] (https://example.com/maps).')).toEqual([]);
});
