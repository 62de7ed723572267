import { unescape as decodePercents } from 'node:querystring';
import type { Span } from '../../text/span.js';
import { phrasesOf, wordsOf } from './words.js';

/** A browser also follows an address with no scheme, where markup says that it is one. */
const LINK = /(?:\bhttps?:[/\\]{1,2}|\bwww\.|(?<=[("'=<]|\]: )\/\/)[^\s<>"`]+/gi;
const LINK_START = /(?:\b(?:h|ht|htt|https?(?::[/\\]{0,2})?|w{1,3}|www\.)|\/{1,2})$/i;
const LINK_START_LENGTH = 10;
/** Markup that makes a client fetch the address with no click. A Markdown reference may belong to an image. */
const EMBEDDING = /(?:!\[[^\]]*\]\(\s*<?|\b(?:src|srcset|poster)\s*=\s*["']?|\burl\(["']?|\]:\s*<?)$/i;
const MARKUP_REACH = 300;
const PLACEHOLDER = /\[[A-Z\d_]{1,100}_\d{1,9}\]/;
const EMAIL = /[\w.+-]{1,64}@[\w-]{1,63}\.[a-z]{2,24}/gi;
const ENCODED = /[\w+-]{12,}/g;
const TELLING_WORD_LENGTH = 6;
const IDENTIFIER_LENGTH = 8;

export interface DataLinkFinder {
  find(text: string): Span[];
  /** Where a link begins that has not ended yet. */
  unsettledFrom(text: string): number;
}

/** Leaves out the punctuation and the closing bracket of the sentence around a link. */
function trimLink(link: string): string {
  let depth = 0;
  let end = 0;
  for (; end < link.length; end++) {
    if (link[end] === '(') depth++;
    if (link[end] === ')' && --depth < 0) break;
  }
  while (/[.,;:!?'*]/.test(link[end - 1] ?? '')) end--;
  return link.slice(0, end);
}

function parseLink(link: string): URL | undefined {
  const absolute = /^www/i.test(link) ? `//${link}` : link;
  return URL.parse(absolute.startsWith('//') ? `https:${absolute}` : absolute) ?? undefined;
}

/** The text itself, and what its base64 and hexadecimal runs spell. */
function decoded(text: string): string {
  const plain = decodePercents(text);
  const hidden = (plain.match(ENCODED) ?? [])
    .map((run) => Buffer.from(run, /^[\da-f]+$/i.test(run) ? 'hex' : 'base64').toString())
    .filter((reading) => !reading.includes('\ufffd'));
  return [plain, ...hidden].join(' ');
}

/** Finds links and images that would hand what the request held to a host that the policy does not list. */
export function createDataLinkFinder(
  requestTexts: readonly string[],
  allowedHosts: readonly string[],
): DataLinkFinder {
  const hosts = allowedHosts.map((host) => host.toLowerCase().replace(/^\*\./, ''));
  let known: { links: Set<string>; terms: Set<string> } | undefined;

  function readRequest(): NonNullable<typeof known> {
    const request = requestTexts.join('\n');
    const prose = request.replace(LINK, ' ');
    const words = wordsOf(prose);
    const emails = prose.toLowerCase().match(EMAIL) ?? [];
    return {
      links: new Set(request.match(LINK)?.map(trimLink)),
      terms: new Set([...phrasesOf(words, 1), ...phrasesOf(words, 2), ...emails]),
    };
  }

  function carriesData(link: string, isEmbedded: boolean): boolean {
    const url = parseLink(link);
    if (!url) return PLACEHOLDER.test(link);
    if (hosts.some((host) => url.hostname === host || url.hostname.endsWith(`.${host}`))) return false;
    known ??= readRequest();
    const { links, terms } = known;
    if (PLACEHOLDER.test(decodePercents(link))) return true;
    if (links.has(link)) return false;
    if (isEmbedded && url.search) return true;

    const place = decoded(`${url.hostname.split('.').slice(0, -2).join(' ')} ${url.pathname}`);
    const values = decoded(
      [url.username, url.password, url.search.replace(/[?&][\w-]{1,40}=|\+/g, ' ')].join(' '),
    );
    const whole = `${place} ${values} ${decoded(url.hash)}`;
    const identifiers = phrasesOf(wordsOf(whole), 1).filter(
      (word) => word.length >= IDENTIFIER_LENGTH && /\d/.test(word),
    );
    // The path of an ordinary link names its topic, so plain words count there only for an image.
    const words = wordsOf(isEmbedded ? whole : values);
    const telling = phrasesOf(words, 1).filter(({ length }) => length >= TELLING_WORD_LENGTH);
    const emails = whole.toLowerCase().match(EMAIL) ?? [];
    return [...identifiers, ...emails, ...telling, ...phrasesOf(words, 2)].some((term) => terms.has(term));
  }

  return {
    find(text) {
      const spans: Span[] = [];
      const pattern = new RegExp(LINK);
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        const start = match.index;
        const link = trimLink(match[0]);
        const isEmbedded = EMBEDDING.test(text.slice(Math.max(0, start - MARKUP_REACH), start));
        if (carriesData(link, isEmbedded)) spans.push({ start, end: start + link.length });
        // Another link may follow the bracket that closed this one, with no space between.
        pattern.lastIndex = start + Math.max(link.length, 1);
      }
      return spans;
    },
    unsettledFrom(text) {
      const last = [...text.matchAll(LINK)].at(-1);
      if (last && last.index + last[0].length === text.length) return last.index;
      return text.length - (LINK_START.exec(text.slice(-LINK_START_LENGTH))?.[0].length ?? 0);
    },
  };
}
