import { matchesOf } from '../../text/matches-of.js';
import type { Span } from '../../text/span.js';
import { entropyOf, isStandIn } from './stand-ins.js';

const PASSWORD_NAME =
  'pass(?:word|wd|phrase|code|wort)|(?<![a-z])pwd|(?<=_)pass|contraseña|mot de passe|senha|пароль|密码';
const KEY_NAME =
  '(?:api|access|secret|private|account|auth|signing|encryption|license)[ _-]?key|secret|token';
/** `: `, `=`, `=>`, the end of an XML tag or of a table's heading, or plain words. */
const LINK = String.raw`["'*\]]{0,3} {0,8}(?::=|=>|[:=])[* \t]{0,8}|(?: type="\w+")?>|</t[hd]><td>|(?: (?:for|to|on|of)(?: [\w.'-]{1,20}){1,5}?)? (?:is|was|ist|es|est):? |(?<=--password) `;
const QUOTE = `(?<quote>["'\`])`;
const QUOTED = String.raw`${QUOTE}"?(?<quoted>[^\s"'\x60][^\n"'\x60]{3,199})\k<quote>`;
const BARE = String.raw`(?<bare>(?:(?!&\w+=)[!#-&(-+\--:=?-[\]-_a-~\u00c0-\u024f\u0400-\u04ff]){4,2000})`;
const NAME = `(?:(?<password>${PASSWORD_NAME})|${KEY_NAME})`;

const ASSIGNMENT = new RegExp(`${NAME}(?<link>${LINK})(?:${QUOTED}|${BARE})`, 'gi');
/** An assignment whose closing quote has not come yet. */
export const OPEN_ASSIGNMENT = new RegExp(
  String.raw`(?<=${NAME}(?:${LINK}))${QUOTE}"?[^\n"'\x60]{0,200}$`,
  'i',
);

/** "The temporary password has been set to X": any wording, so X must mix both cases with digits. */
const MENTIONED =
  /(?<=[Pp]asswords?[*:,]{0,3}(?: [a-z]{1,10}){0,5}[*:]{0,3}\s{1,2}\*{0,2})[A-Za-z\d][\w!#$%&@^+-]{7,63}(?![\w(=]|[.:]\S)/g;
const URL_PASSWORD = /(?<=[a-z\d]:\/\/[^\s:/@"']{0,64}:)[^\s/"']{3,200}(?=@[\w[])/g;
const AUTHORIZATION = /(?<=\b(?:Bearer|Authorization: ?(?:Basic|Token)) )[\w.~+/-]{16,}=*/g;

const CODE =
  /^[A-Za-z_$][\w$]*(?:(?:\??\.|->|::)[A-Za-z_$][\w$]*)+!?$|^[\w$.]+[([]|^[./~]{1,3}\w+\/|^\w+:\/\//;
const IDENTIFIER = /^[A-Za-z_]+\d?$/;
const NOT_A_PASSWORD =
  /^(?:sha|aes|base|utf|argon|pbkdf)-?\d+\w{0,2}$|^\d+-[a-z]+$|^[a-z]+!$|^[&*]\w+$|^password\d$/i;
const SHORTEST_PASSWORD = 6;
const SHORTEST_KEY = 16;
const LEAST_KEY_ENTROPY = 3;

function looksLikeKey(value: string): boolean {
  const isMixed = /\d/.test(value) && /[a-z]/i.test(value);
  const isOneToken = value.length >= SHORTEST_KEY && !value.includes(' ');
  return isOneToken && (isMixed || /[+/]/.test(value)) && entropyOf(value) >= LEAST_KEY_ENTROPY;
}

function looksLikePassword(value: string, isQuoted: boolean, link: string): boolean {
  if (value.length < SHORTEST_PASSWORD) return false;
  if (value.startsWith('-') && value.includes(' ')) return false;
  // A quoted sentence is a form's label or an error message.
  if (isQuoted)
    return !/pass|^[A-Z][a-z]+(?: |$)|^(?:string|required|hidden)$/.test(value) || /\d/.test(value);
  const isProse = /[a-z]/i.test(link);
  const hasDigitOrSign = /[\d!#$%&*+@^]/.test(value);
  // In prose a bare word with a digit is the password; in code it may be a variable.
  if (isProse || link === '=' || link.startsWith(':')) return hasDigitOrSign && !NOT_A_PASSWORD.test(value);
  return hasDigitOrSign && !IDENTIFIER.test(value);
}

function assignedSecret(match: RegExpExecArray): Span | undefined {
  const { password, link = '', quoted, bare = '' } = match.groups ?? {};
  const value = quoted ?? bare.replace(/[.:?)\]}]{1,4}$|\*\*$/, '');
  if (isStandIn(value) || (quoted === undefined && CODE.test(bare))) return undefined;
  const isSecret = password ? looksLikePassword(value, quoted !== undefined, link) : looksLikeKey(value);
  const start = match.index + match[0].length - (quoted === undefined ? bare.length : quoted.length + 1);
  return isSecret ? { start, end: start + value.length } : undefined;
}

/** Secrets with no format of their own, known by the name that they are given or the place where they stand. */
export function findAssignedSecrets(text: string): Span[] {
  const spans: Span[] = [];
  for (const match of matchesOf(text, ASSIGNMENT)) {
    const span = assignedSecret(match);
    if (span) spans.push(span);
  }
  for (const { 0: value, index } of text.includes('assword') ? matchesOf(text, MENTIONED) : []) {
    const isMixed = /[a-z]/.test(value) && /[A-Z]/.test(value) && /\d.*[\d!#$%&@]|[!#$%&@].*\d/.test(value);
    if (isMixed && !isStandIn(value) && !NOT_A_PASSWORD.test(value))
      spans.push({ start: index, end: index + value.length });
  }
  for (const { 0: value, index } of text.includes('://') ? matchesOf(text, URL_PASSWORD) : []) {
    if (!isStandIn(value)) spans.push({ start: index, end: index + value.length });
  }
  for (const { 0: token, index } of /Bearer|Authorization/.test(text) ? matchesOf(text, AUTHORIZATION) : []) {
    const value = token.replace(/\.$/, '');
    if (!isStandIn(value) && looksLikeKey(value)) spans.push({ start: index, end: index + value.length });
  }
  return spans;
}
