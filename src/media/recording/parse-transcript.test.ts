import { expect, it } from 'vitest';
import { parseTranscript } from './parse-transcript.js';

it.each([
  [
    'JSON',
    '{"text":"","segments":[{"start":1.5,"end":2,"text":" good day"},{"start":61,"end":62,"text":"42"}]}',
  ],
  [
    'SRT',
    '1\r\n00:00:01,500 --> 00:00:02,000\r\ngood\r\nday\r\n\r\n2\r\n00:01:01,000 --> 00:01:02,000\r\n42\r\n',
  ],
  ['WebVTT', 'WEBVTT\n\n00:01.500 --> 00:02.000 align:start\ngood day\n\n01:01.000 --> 01:02.000\n42'],
  ['whisper.cpp', '\n[00:00:01.500 --> 00:00:02.000]  good day\n[00:01:01.000 --> 00:01:02.000]  42\n'],
  ['pocketsphinx', 'good day\n<s> 0.0 1.4 1.0\ngood(2) 1.5 1.7 0.9\nday 1.8 2.0 0.9\n42\n42 61.0 62.0 1.0'],
])('reads %s', (_name, output) => {
  expect(parseTranscript(output)).toEqual([
    { text: 'good day', startMs: 1500, endMs: 2000 },
    { text: '42', startMs: 61_000, endMs: 62_000 },
  ]);
});

it('reads plain text and silence', () => {
  expect(parseTranscript('good day\n')).toEqual([{ text: 'good day' }]);
  expect(parseTranscript('{"text":""}')).toEqual([]);
});

it('does not take an error for silence', () => {
  expect(() => parseTranscript('{"error":"no model"}')).toThrow('no transcript');
});
