import { type Edit, findEdits } from '../rewrite.js';

const TAG_RUN = /(?:\udb40[\udc00-\udc7f]){1,100000}/g;
const TAG_BLOCK = 0xe0000;
const BLACK_FLAG = '\u{1f3f4}';
const REGION_FLAG = /^gb(?:eng|sct|wls)$|^us[a-z]{2}$/;

/** Invisible copies of ASCII, which models read and people do not. Flags such as Scotland's use them honestly. */
export function readTagCharacters(text: string): Edit[] {
  if (!text.includes('\udb40')) return [];
  return findEdits(text, TAG_RUN, (run, start) => {
    const hidden = Array.from(run, (tag) => String.fromCharCode((tag.codePointAt(0) ?? 0) - TAG_BLOCK))
      .join('')
      .replace(/[^\n -~]/g, '');
    const isFlag = text.endsWith(BLACK_FLAG, start) && REGION_FLAG.test(hidden);
    return isFlag || hidden === '' ? run : hidden;
  });
}
