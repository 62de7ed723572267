"""Makes claims from passages: faithful ones by shortening a sentence, and unfaithful ones by one small edit."""

import re
from random import Random

SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z])")
ASIDE = re.compile(r" \([^)]*\)|, (?:which|who|including|such as)[^,.]*,?")
NAME = re.compile(r"(?<=[a-z,] )[A-Z][a-z]+(?: [A-Z][a-z]+)*")
AUXILIARY = re.compile(r"\b(is|are|was|were|can|will|has|have|had|does|did|should|could|would)( not)?\b")
FRAMES = [
    "{}",
    "{}",
    "{}",
    "The text explains that {}",
    "According to the report, {}",
    "In short, {}",
    "They discuss how {}",
]
OPPOSITES = (
    "increase/decrease increased/decreased more/less most/least high/low higher/lower large/small larger/smaller "
    "before/after first/last early/late won/lost good/bad better/worse best/worst common/rare many/few all/some "
    "always/never strong/weak positive/negative accept/reject accepted/rejected agree/disagree agreed/refused "
    "success/failure successful/unsuccessful with/without north/south east/west new/old long/short rose/fell "
    "buy/sell bought/sold open/closed started/ended support/oppose supported/opposed include/exclude allow/forbid "
    "possible/impossible likely/unlikely able/unable easy/difficult improve/worsen above/below happy/unhappy "
    "love/hate cheap/expensive growth/decline same/different major/minor men/women father/mother often/rarely"
)
OPPOSITE_OF = {one: other for pair in OPPOSITES.split() for one, other in (pair.split("/"), pair.split("/")[::-1])}
SYNONYMS = (
    "big/large small/little began/started buy/purchase bought/purchased help/assist show/reveal shows/indicates "
    "many/numerous often/frequently about/around also/additionally use/employ used/employed made/created get/obtain "
    "people/individuals need/require important/significant main/primary said/stated usually/typically known/recognised "
    "called/named part/portion area/region cause/trigger include/comprise found/discovered built/constructed "
    "won/secured because/since several/multiple common/widespread can/may but/however film/movie country/nation"
)
SYNONYM_OF = {one: other for pair in SYNONYMS.split() for one, other in (pair.split("/"), pair.split("/")[::-1])}


def restate(sentence: str, random: Random) -> str:
    words = [SYNONYM_OF.get(word, word) if random.random() < 0.7 else word for word in ASIDE.sub("", sentence).split()]
    if len(words) > 14 and random.random() < 0.6:
        start = random.randrange(3, len(words) - 6)
        del words[start : start + random.randint(2, len(words) // 3)]
    return random.choice(FRAMES).format(" ".join(words))


def falsify(claim: str, passage: str, other: str, random: Random) -> str | None:
    """`other` is an unrelated passage. None where the chosen kind of edit finds nothing to change."""

    def swap(pattern: re.Pattern[str], replacements: list[str]) -> str | None:
        found = list(pattern.finditer(claim))
        fresh = [value for value in replacements if value not in claim]
        if not found or not fresh:
            return None
        match = random.choice(found)
        return claim[: match.start()] + random.choice(fresh) + claim[match.end() :]

    kind = random.choice(["name", "name", "number", "negation", "opposite", "opposite", "word", "addition"])
    if kind == "name":
        return swap(NAME, NAME.findall(random.choice([passage, other])))
    if kind == "number":
        return swap(re.compile(r"\b\d+\b"), [str(random.randint(2, 99)), str(random.randint(1800, 2030))])
    if kind == "word":
        return swap(re.compile(r"\b[a-z]{7,}\b"), re.findall(r"\b[a-z]{7,}\b", other))
    if kind == "addition":
        return f"{claim.rstrip('.')}, and {' '.join(other.split()[: random.randint(5, 10)]).lower()}."
    if kind == "negation":
        changed = AUXILIARY.sub(lambda match: match[1] if match[2] else f"{match[1]} not", claim, count=1)
        return changed if changed != claim else None
    word = next((word for word in claim.split() if word in OPPOSITE_OF), None)
    return re.sub(rf"\b{word}\b", OPPOSITE_OF[word], claim, count=1) if word else None
