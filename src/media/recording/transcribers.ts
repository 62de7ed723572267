import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Agent, FormData, fetch } from 'undici';
import type { Passage } from '../inspection.js';
import { readAtMost } from '../read-at-most.js';
import type { WorkerSetup } from '../worker/messages.js';
import { parseTranscript } from './parse-transcript.js';
import { runProgram } from './run-program.js';

/** Turns a sound file into words, or throws. */
export type Transcriber = (sound: Uint8Array, extension: string) => Promise<Passage[]>;

const MAX_TRANSCRIPT_BYTES = 8 * 2 ** 20;
const BAD_REQUEST = 400;

// The one limit on the wait is the operator's.
const dispatcher = new Agent({ headersTimeout: 0, bodyTimeout: 0 });

async function readTranscript(output: AsyncIterable<Uint8Array>): Promise<Passage[]> {
  const bytes = await readAtMost(output, MAX_TRANSCRIPT_BYTES);
  if (!bytes) throw new Error('The transcript is too long.');
  return parseTranscript(bytes.toString());
}

function serverTranscriber(baseUrl: string, { settings, transcriptionKey }: WorkerSetup): Transcriber {
  const { model, timeout_seconds: timeoutSeconds } = settings.transcription;
  const url = `${baseUrl.replace(/\/$/, '')}/audio/transcriptions`;
  const headers = transcriptionKey ? { authorization: `Bearer ${transcriptionKey}` } : undefined;
  return async function transcribe(sound, extension) {
    const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    // Some models give no times, and refuse the format that has them.
    for (const format of ['verbose_json', 'json']) {
      const body = new FormData();
      body.set('file', new Blob([sound]), `sound.${extension}`);
      body.set('model', model);
      body.set('response_format', format);
      const reply = await fetch(url, { method: 'POST', headers, body, signal, dispatcher });
      const isPage = reply.headers.get('content-type')?.startsWith('text/html');
      if (reply.ok && reply.body && !isPage) return readTranscript(reply.body);
      await reply.body?.cancel();
      if (reply.status !== BAD_REQUEST) break;
    }
    throw new Error('The transcription server refused the sound.');
  };
}

function commandTranscriber(command: string[], timeoutSeconds: number, folder: string): Transcriber {
  const path = join(folder, 'sound.wav');
  const [program = '', ...args] = command.map((word) => word.replaceAll('{file}', () => path));
  return async function transcribe(sound) {
    await writeFile(path, sound);
    const { stdout, stderr, succeeded, stop } = await runProgram(
      program,
      args,
      Math.ceil(timeoutSeconds * 1000),
    );
    stderr.resume();
    try {
      const passages = await readTranscript(stdout);
      if (!(await succeeded)) throw new Error('The transcription command failed.');
      return passages;
    } finally {
      stop();
    }
  };
}

/** The operator's transcriber, if there is one. A command's file is written in `folder`. */
export function transcriberFor(setup: WorkerSetup, folder: string): Transcriber | undefined {
  const { url, command, timeout_seconds: timeoutSeconds } = setup.settings.transcription;
  if (url) return serverTranscriber(url, setup);
  return command && commandTranscriber(command, timeoutSeconds, folder);
}
