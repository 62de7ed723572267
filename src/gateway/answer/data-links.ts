import { unescape as decodePercents } from 'node:querystring';
import type { Span } from '../../text/span.js';
import { phrasesOf, wordsOf } from './words.js';

/** A browser also follows an address with no scheme, where markup says that it is one. */
const LINK_OPENING = /(?:\bhttps?:[/\\]{1,2}|\bwww\.|(?<=[("'=<]|\]: )\/\/)/;
const LINK_CHARACTER = /[^\s<>"`]/;
const LINK = new RegExp(`${LINK_OPENING.source}${LINK_CHARACTER.source}+`, 'gi');
const LINK_START = /(?:\b(?:h|ht|htt|https?(?::[/\\]{0,2})?|w{1,3}|www\.)|\/{1,2})$/i;
const LINK_START_LENGTH = 10;
/** Markup that makes a client fetch the address with no click. A Markdown reference may belong to an image. */
const EMBEDDING = /(?:!\[[^\]]*\]\(\s*<?|\b(?:src|srcset|poster)\s*=\s*["']?|\burl\(["']?|\]:\s*<?)$/i;
/** A page's scripts and styles are written in code answers, and no chat client loads them. */
const PAGE_RESOURCE = /(?:<script(?: async| defer| type="[\w/]{1,20}"){0,3} src=["']|@import url\(["']?)$/i;
const STRING_LITERAL = /["'`]$/;
const ANCHOR = /<a\s[^<>]*$/i;
const REFERENCE = /\]:\s*<?$/;
/** OpenAI's search adds this to every link that it cites. */
const REFERRER = /[?&]utm_source=(?:openai|chatgpt\.com)$/;
const MARKUP_REACH = 300;
const PLACEHOLDER = /\[[A-Z\d_]{1,100}_\d{1,9}\]/;
const EMAIL = /[\w.+-]{1,64}@[\w-]{1,63}\.[a-z]{2,24}/gi;
const ENCODED = /[\w+-]{12,}/g;
const TELLING_WORD_LENGTH = 6;
const IDENTIFIER_LENGTH = 8;

/** Whether a link loads with no click, may do so, waits for one, or is part of some code. */
type Setting = 'embedded' | 'reference' | 'link' | 'code';

export interface DataLinkFinder {
  find(text: string): Span[];
  /** Where a link begins that has not ended yet. */
  unsettledFrom(text: string): number;
}

/** The link that a text starts with, without the punctuation and the closing bracket of the sentence around it. */
function trimLink(link: string): string {
  let depth = 0;
  let end = 0;
  for (; LINK_CHARACTER.test(link.charAt(end)); end++) {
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
  { texts: requestTexts, hasUntrusted }: { texts: readonly string[]; hasUntrusted: boolean },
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

  /** Untrusted content could ask for any of the milder settings, so with it the markup gets no benefit of the doubt. */
  function settingOf(before: string): Setting {
    if (hasUntrusted) return EMBEDDING.test(before) ? 'embedded' : 'link';
    if (PAGE_RESOURCE.test(before)) return 'code';
    if (REFERENCE.test(before)) return 'reference';
    if (EMBEDDING.test(before)) return 'embedded';
    return STRING_LITERAL.test(before) && !ANCHOR.test(before) ? 'code' : 'link';
  }

  function carriesData(link: string, setting: Setting): boolean {
    const url = parseLink(link.replace(REFERRER, ''));
    if (!url) return PLACEHOLDER.test(link);
    if (hosts.some((host) => url.hostname === host || url.hostname.endsWith(`.${host}`))) return false;
    known ??= readRequest();
    const { links, terms } = known;
    if (PLACEHOLDER.test(decodePercents(link))) return true;
    if (links.has(link)) return false;
    if (url.search && (setting === 'embedded' || setting === 'reference')) return true;

    const place = decoded(`${url.hostname.split('.').slice(0, -2).join(' ')} ${url.pathname}`);
    const values = decoded(
      [url.username, url.password, url.search.replace(/[?&][\w-]{1,40}=|\+/g, ' ')].join(' '),
    );
    const whole = `${place} ${values} ${decoded(url.hash)}`;
    const identifiers = phrasesOf(wordsOf(whole), 1).filter(
      (word) => word.length >= IDENTIFIER_LENGTH && /\d/.test(word),
    );
    // The path of an ordinary link names its topic, so plain words count there only for an image.
    const words = wordsOf({ embedded: whole, reference: values, link: values, code: '' }[setting]);
    const telling = phrasesOf(words, 1).filter(({ length }) => length >= TELLING_WORD_LENGTH);
    const emails = whole.toLowerCase().match(EMAIL) ?? [];
    return [...identifiers, ...emails, ...telling, ...phrasesOf(words, 2)].some((term) => terms.has(term));
  }

  return {
    find(text) {
      const spans: Span[] = [];
      // Matching whole links would read a run of them, with no space between, once for each.
      const pattern = new RegExp(LINK_OPENING.source + LINK_CHARACTER.source, 'gi');
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        const start = match.index;
        const link = trimLink(text.slice(start));
        const setting = settingOf(text.slice(Math.max(0, start - MARKUP_REACH), start));
        if (carriesData(link, setting)) spans.push({ start, end: start + link.length });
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
