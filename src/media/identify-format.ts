import { SluiceError } from '../errors.js';
import type { MediaKind } from './media-part.js';

export interface MediaFormat {
  kind: MediaKind;
  mediaType: string;
  /** The one ffmpeg demuxer that may open a recording. Formats that can name other files have no row. */
  demuxer?: string;
}

const HEAD_BYTES = 512;
const TS_PACKET_BYTES = 188;

/** Matched in order against the file's first bytes, read as Latin-1. */
const SIGNATURES: [signature: RegExp, mediaType: string, demuxer?: string][] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG\r\n/, 'image/png'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}ftyp(?:.{4}){0,8}?avi[fs]/s, 'image/avif'],
  [/^RIFF.{4}WAVE/s, 'audio/wav', 'wav'],
  [/^FORM.{4}AIF[FC]/s, 'audio/aiff', 'aiff'],
  [/^fLaC/, 'audio/flac', 'flac'],
  [/^OggS/, 'audio/ogg', 'ogg'],
  [/^#!AMR/, 'audio/amr', 'amr'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'audio/aac', 'aac'],
  [/^(?:ID3|\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd])/, 'audio/mpeg', 'mp3'],
  [/^.{4}ftypM4[AB]/s, 'audio/mp4', 'mov'],
  [/^.{4}(?:ftyp(?!hei|hev|mif|msf)|moov|mdat|wide)/s, 'video/mp4', 'mov'],
  [/^.\x45\xdf\xa3/s, 'video/webm', 'matroska'],
  [/^RIFF.{4}AVI /s, 'video/x-msvideo', 'avi'],
  [/^FLV/, 'video/x-flv', 'flv'],
  [new RegExp(`^(?:G.{${TS_PACKET_BYTES - 1}}){2}G`, 's'), 'video/mp2t', 'mpegts'],
];

const SUPPORTED =
  'Images may be JPEG, PNG, WebP, AVIF or GIF; audio WAV, MP3, M4A, AAC, FLAC, Ogg, AIFF or AMR; ' +
  'video MP4, MOV, WebM, MKV, AVI, FLV or MPEG-TS.';

function headOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, HEAD_BYTES)).toString('latin1');
}

function kindOf(type: string): MediaKind | undefined {
  return /^(?:image|audio|video)\b/.exec(type.toLowerCase())?.[0] as MediaKind | undefined;
}

/** The format that the bytes begin like, if Sluice can screen it. */
export function sniffFormat(bytes: Uint8Array): MediaFormat | undefined {
  const head = headOf(bytes);
  const [, mediaType = '', demuxer] = SIGNATURES.find(([signature]) => signature.test(head)) ?? [];
  const kind = kindOf(mediaType);
  return kind && { kind, mediaType, demuxer };
}

/**
 * The format by content. A wrong subtype is forgiven, as browsers forgive it, and so is audio in a video
 * container. A picture labelled as a recording, or the reverse, is refused.
 */
export function identifyFormat(bytes: Uint8Array, declaredType = ''): MediaFormat {
  if (bytes.length === 0) throw new SluiceError('invalid_media', 'The file is empty.');
  const format = sniffFormat(bytes);
  if (!format) throw new SluiceError('invalid_media', `The file is in no known media format. ${SUPPORTED}`);
  const declared = kindOf(declaredType);
  if (declared && (declared === 'image') !== (format.kind === 'image')) {
    throw new SluiceError(
      'invalid_media',
      `The file is labelled as ${declared} but holds ${format.mediaType}.`,
    );
  }
  return format;
}

/** A GIF or an animated WebP, which can take as long as a video. */
export function mayBeAnimated(bytes: Uint8Array): boolean {
  return /^(?:GIF|RIFF.{4}WEBPVP8X.*ANIM)/s.test(headOf(bytes));
}

/** An animated PNG or AVIF, of which the decoder shows the first frame only. */
export function hidesFrames(bytes: Uint8Array): boolean {
  if (/^.{4}ftyp(?:.{4}){0,8}?avis/s.test(headOf(bytes))) return true;
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return headOf(bytes).startsWith('\x89PNG') && file.subarray(0, file.indexOf('IDAT')).includes('acTL');
}
