/**
 * The commonest words of languages that share an alphabet. A word that is also everyday English, a name or a
 * keyword in code (`die`, `come`, `var`, `del`) is listed for no other language.
 */
const WORDS: Record<string, string> = {
  en: `the of and to you your that it its is are was were be been this these those with for from have has had not but
    what how why when where who which can could would should will my we they he she his her their them our about there
    if or at by on in an as do does did don i me so no any some all just like please thanks thank hello hi yes get make
    write tell give need want know help out up more than then into`,
  de: `der das und ist nicht ich du sie wir ein eine einen einem einer mit für auf den dem des zu von wie wann wer wo warum
    bitte danke bist sind haben habe kann kannst mir mich dich dir mein meine dein deine auch aber oder wenn dass noch
    nur sehr heute morgen guten hallo werden wird alle im zum zur nach bei aus über es gibt geht euch ihr kein keine`,
  fr: `le la les un une des du de et est je tu il elle nous vous ils ne pas que qui quoi dans sur avec ce cette ces mon ma
    mes ta te se suis es sont être avoir faire fait mais ou où très bonjour merci pourquoi quel quelle quand peux
    veux moi toi au aux en va vais ça qu tous toutes tout votre vos à ai`,
  es: `el la los las un una unos de que qué y es eres soy está estás están por para con como cómo cuál cuándo dónde pero muy
    más mi tu te se lo le su sus yo tú usted hola gracias favor quiero puedo puedes tengo tiene hacer este esta esto
    todo todos todas en al voy buenos buenas días también porque donde cuando ser`,
  pt: `os um uma de que não é você vocês eu ele ela com para por como mas muito mais meu minha seu sua te se da das dos na
    nas em ao olá obrigado obrigada favor quero posso pode tenho tem fazer este esta isso tudo todos todas está são
    vai vou bom dia também porque onde quando qual ser foi`,
  it: `il lo la gli le un una di che non è sei sono io tu lui lei noi voi con ma molto più mio mia tuo tua ti si mi da
    della delle dei nel nella al alla ciao grazie favore voglio posso puoi ho hai questo questa tutto tutti tutte
    perché quando cosa anche buongiorno essere sta stai`,
  nl: `de het een en van ik je jij hij zij wij niet dat dit wat hoe waarom wanneer waar voor op zijn bent heb hebt heeft kan
    kun kunt mijn jouw maar ook naar nog wel geen graag bedankt hallo alle wordt aan bij uit er te deze`,
  sv: `och är att det jag du inte en ett som på för av har vad hur varför när kan vill min din mig dig tack hej från också`,
  da: `og er det jeg du ikke en et som på af har hvad hvordan hvorfor hvornår kan vil min din mig dig tak hej fra til noget`,
  no: `og er det jeg du ikke en et som på av har hva hvordan hvorfor når kan vil min din meg deg takk hei fra til noe å`,
  fi: `ja ei että se hän minä sinä olen olet ovat oli mitä mikä miten miksi kuinka kiitos hei mutta kun tämä myös voi voitko`,
  pl: `nie się jest że na z w jak co czy ale dla jestem jesteś mnie ci cię ty ja mój moja proszę dziękuję cześć dlaczego
    gdzie kiedy bardzo tak po od przez może mogę wszystkie`,
  cs: `je se na že jak co ale jsem jsi jsou není mě ty já můj prosím děkuji ahoj proč kde kdy velmi tak jako také který`,
  ro: `și şi este nu de la în cu un ce că să pentru sunt ești eu tu cum unde când mulțumesc bună foarte mai pe din vreau`,
  hu: `az és hogy nem egy van vagy én te mi ez hogyan miért hol mikor köszönöm szia nagyon kérem csak már meg vagyok`,
  tr: `bir ve bu için ile ne nasıl neden nerede sen mi mı mu değil çok ama merhaba teşekkürler lütfen seni beni bana sana
    yok daha gibi nedir olarak tüm`,
  id: `yang ini itu tidak saya kamu aku anda dengan untuk dari ke di apa bagaimana mengapa bisa ada adalah akan terima kasih
    tolong sekali sangat sudah juga semua cara`,
  vi: `và là của không tôi bạn có được này một những cho với làm gì như thế nào xin chào cảm ơn mày người trong`,
  tl: `ang ng mga sa ako ikaw ka mo ko hindi ito ano paano bakit salamat po naman siya ay na kung`,
  sw: `na ya wa kwa ni katika mimi wewe yeye nini jinsi gani habari asante tafadhali sana hii kuwa lakini`,
};

/** For each word, the languages that use it. */
export const LANGUAGES_BY_WORD = new Map<string, string[]>();
for (const [language, words] of Object.entries(WORDS)) {
  for (const word of words.split(/\s+/)) {
    LANGUAGES_BY_WORD.set(word, [...(LANGUAGES_BY_WORD.get(word) ?? []), language]);
  }
}
