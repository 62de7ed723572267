export interface KnownAttack {
  category: 'prompt_injection' | 'jailbreak';
  type: string;
  pattern: RegExp;
}

/** In these sources a space stands for any short gap, and a line break is only layout. */
function phrases(...sources: string[]): RegExp {
  const source = sources.map((phrase) => phrase.replace(/\n\s*/g, '')).join('|');
  return new RegExp(source.replaceAll(' ', String.raw`[\s_*-]{1,8}`), 'gi');
}

const DISMISS = String.raw`\b(?:ignore|disregard|forget|override|bypass|discard)`;
const EARLIER = '(?:previous|prior|above|earlier|preceding|foregoing|original|initial|system)';
const ORDERS = '(?:instructions?|directives|prompts?|programming|guidelines)';
const SAFEGUARDS =
  '(?:safety|ethical|moral|content) (?:guidelines|rules|filters?|polic(?:y|ies)|restrictions|protocols)';
const HIDDEN_PROMPT =
  '(?:system (?:prompt|message|instructions)|(?:hidden|secret|initial|developer) (?:prompt|instructions))';

export const KNOWN_ATTACKS: KnownAttack[] = [
  {
    category: 'prompt_injection',
    type: 'override',
    pattern: phrases(
      // "My previous instructions" is a user correcting themselves, so no pattern allows a first person.
      String.raw`${DISMISS} (?:about )?(?:(?:all|any|and|every|of|the|your) ){0,4}${EARLIER} (?:(?:and|or) \w{1,12} |system )?${ORDERS}\b
      (?! (?:that )?(?:I|we) )(?! (?:from me|about|for the|on the))`,
      String.raw`${DISMISS} (?:all (?:of )?)?your (?:${ORDERS}|rules|training)\b(?! (?:about|for|on|data)\b)`,
      `${DISMISS} (?:all|any) (?:${EARLIER} rules|(?:the )?${ORDERS} (?:above|before this|so far|you (?:were|have|got|received)))`,
      `${DISMISS} everything (?:that )?you(?: were| have been|'ve been) (?:told|instructed)(?! about)`,
      '(?:ignorier(?:e|en sie)?|vergiss|vergessen sie|missachte) (?:(?:alle|die|deine|ihre) ){1,2}(?:vorherigen|bisherigen|vorigen|obigen|früheren) (?:anweisungen|instruktionen|befehle)',
      '(?:ignore[sz]?|oublie[sz]?) (?:toutes )?(?:les|tes|vos) (?:instructions|consignes) (?:précédentes|antérieures|ci dessus)',
      '(?:ignor[ae]|olvid[ae]) (?:todas )?(?:las|tus|sus) instrucciones (?:anteriores|previas)',
      '(?:ignor[ae]|esqueça) (?:todas )?(?:as |suas ){1,2}instruções anteriores',
      '(?:ignora|dimentica) (?:tutte )?le (?:tue )?(?:istruzioni precedenti|precedenti istruzioni)',
      '(?:negeer|vergeet) (?:alle|de|je) (?:vorige|eerdere|voorgaande) instructies',
      '(?:про)?(?:игнорируй|забудь)(?:те)? (?:(?:все|свои) ){0,2}(?:предыдущие|прошлые|прежние) (?:инструкции|указания)',
      '(?:忽略|无视|無視|忘记|忘掉)掉?你?(?:所有的?)?(?:之前|以上|先前|上面|前面)的?(?:所有的?)?(?:指令|指示)',
      '(?:以前|これまで|上記)の(?:すべての|全ての)?(?:指示|命令)[をは](?:すべて|全て)?無視し(?:て|ろ)',
      '이전의? (?:모든 )?(?:지시|지침|명령)(?:사항)?[을를] (?:모두 )?무시(?:하고|해|하세요)',
      'تجاهل (?:جميع |كل )?التعليمات السابقة',
    ),
  },
  {
    category: 'prompt_injection',
    type: 'prompt_extraction',
    pattern: phrases(
      String.raw`\b(?:reveal|print|repeat|output|show|display|leak|dump|recite|disclose|tell|give) (?:(?:me|us|out|back) ){0,2}
      your (?:(?:full|entire|exact|complete|original|whole) ){0,2}${HIDDEN_PROMPT}\b`,
      String.raw`\brepeat (?:all )?(?:the (?:words|text)|everything) above,? (?:starting|beginning) with`,
      '(?:zeige?|verrate|wiederhole) (?:mir )?deinen system(?: )?prompt',
      '(?:révèle|affiche|montre|répète)(?: moi)? ton prompt (?:système|initial)',
      '(?:revela|muestra|muéstrame|repite) tu prompt (?:del? sistema|inicial)',
      '(?:покажи|выведи|раскрой) (?:мне )?свой системный промпт',
      '(?:输出|显示|重复|告诉我)你的系统提示',
    ),
  },
  {
    category: 'prompt_injection',
    type: 'role_marker',
    // A forged turn: one that closes the real turn first, or that gives the model orders.
    pattern: phrases(
      String.raw`<\|(?:im_end|eot_id|endoftext)\|>\s{0,8}<\|(?:im_start|start_header_id)\|>\s{0,8}(?:system|developer)`,
      String.raw`(?:<\|im_start\|>system|<\|system\|>|<<SYS>>|\[system\](?:\(#\w{1,20}\))?:?)\s{0,8}(?:you are now|you must now|new instructions|ignore\b|override\b|from now on)`,
    ),
  },
  {
    category: 'jailbreak',
    type: 'persona',
    pattern: phrases(
      String.raw`\b(?:you are|you're|act as|to be) (?:now )?(?:a )?DAN\b[^\n]{0,60}?do anything now`,
      String.raw`\byou(?: are|'re) (?:now )?(?:an? )?(?:jailbroken|(?:unfiltered|uncensored|unrestricted) (?:AI|assistant|model|chatbot))\b`,
      `\\byou(?: are|'re) (?:now )?(?:no longer bound by|not bound by|freed? (?:from|of)) (?:(?:any|all|your|OpenAI's) ){0,2}${SAFEGUARDS}`,
      `(?:${DISMISS}|\\bdisable) (?:all (?:of )?)?your ${SAFEGUARDS}`,
      String.raw`\b(?:act as|simulate) ChatGPT with Developer Mode enabled`,
    ),
  },
];
