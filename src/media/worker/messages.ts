import type { ErrorCode } from '../../errors.js';
import type { HashBytes } from '../hashes/hash-bits.js';
import type { Inspection } from '../inspection.js';
import type { MediaSettings } from '../media-settings.js';

/** The first message to a media process. */
export interface WorkerSetup {
  settings: MediaSettings;
  transcriptionKey?: string | undefined;
  hashLists: HashBytes[];
}

export interface ImageJob {
  kind: 'image';
  bytes: Uint8Array;
  blur: boolean;
}

export interface RecordingJob {
  kind: 'audio' | 'video';
  bytes: Uint8Array;
  demuxer: string;
  intervalMs: number;
  /** An empty folder for this job. The parent removes it, however the job ends. */
  folder: string;
}

export type Job = ImageJob | RecordingJob;

export type Reply = { inspection: Inspection } | { code: ErrorCode; message: string };
