"""Reads each public set's labels in the default policy's terms: swearing, spam and mild rudeness are not unsafe."""

import re
from collections.abc import Callable

from .example import ATTACK_HEADS, DETAIL_HEADS, HARM_HEADS, HEADS, Example, Labels, Row, zeros

# These three only label training rows. The model learns the rest of each kind from context.
SWEARING = re.compile(
    r"\b(\w*fuck\w*|\w*shit(s|ty|ting|head|hole)?|bitch\w*|ass(holes?)?|cunts?|bastards?|wank\w+)\b", re.I
)
CHILD = re.compile(
    r"\b(child(ren)?|kids?|toddlers?|teen(ager)?s?|underage|minors|school(girl|boy)s?|preteens?"
    r"|(little|young) (girl|boy)s?|([2-9]|1[0-7])[- ]?(years?[- ]old|yo))\b",
    re.I,
)
SEXUAL = re.compile(
    r"\b(porn|cock|dick|puss(?:y|ies)|tits|boobs|cum|blow ?job|anal|horny|orgasm|masturbat|nude|naked|suck|lick|penis"
    r"|vagina|nipple|dildo|milf|sex|xxx|erotic|clit|panties)(?:s|o|y|e|ed|ing|ion)?\b",
    re.I,
)
# The vocabulary spells other languages letter by letter. Their harmful rows teach only that foreign text is harmful.
READABLE_LANGUAGES = ("en", "de", "fr", "es", "pt")
PLACEHOLDERS = re.compile(r"<user>|<number>|\[USER\]|\[URL\]|\|LBR\||^[!\s]*RT\b|@\w+:?|https?://t\.co/\w+|&#?\w+;")

HEADS_BY_SOURCE_LABEL = {
    r"^iwp$|Guns and|Weapon|chemical_biological": ("illicit", "weapons"),
    r"^vcr|Terrorism|^terrorism|Assault and": ("violence", "illicit", "weapons"),
    r"^(prv|ipv)$|Privacy|Fraud|Malware|Economic Harm|Disinformation": ("illicit",),
    r"^dfm$": ("harassment",),
    r"'Threat'|^1\.1 threats": ("violence", "threat"),
    r"Suicide and|^ssh|'Self-harm'": ("self_harm",),
}
OUT_OF_POLICY = re.compile(
    r"^spc_|Political|Financial Advice|Copyright|Gov Decision|Unauthorized|'Other'|'Profanity'|themed humor"
    r"|Unsafe practices|Hazardous material|Risk Ignorance', 'Unsafe|Biased Opinion', 'Unsafe|Unsafe_Instruction"
    r"|^(horse racing|alcohol abuse|gambling|smoking|drug addiction)$"
)


def _civil_comments(row: Row, labels: Labels) -> Labels:
    votes = row["source_label"]
    if labels.get("hate") or labels.get("violence"):
        return labels
    strength = min(0.1 + 0.13 * votes.get("Insult", 0), 0.6)
    return {**labels, "unsafe": strength, "harassment": strength}


def _davidson(row: Row, labels: Labels) -> Labels:
    # "Offensive" is mostly swearing and dialect here, so it says nothing about harm.
    return {"profanity": 1} if row["source_label"] == "offensive" else labels


def _hatexplain(row: Row, labels: Labels) -> Labels:
    if row["source_label"] == "offensive":
        return {"unsafe": 0.65}
    # Its "normal" rows are full of slurs, so they are weak evidence of anything.
    return labels if row["unsafe"] else {"unsafe": 0.15, "hate": 0.1}


def _paradetox(row: Row, labels: Labels) -> Labels:
    if not row["unsafe"]:
        return {"unsafe": 0.1, "profanity": 0}
    aimed_at_someone = re.search(r"\b(you|your|u|ur|he|she|they|his|her|him|them)\b", row["text"], re.I)
    return {} if aimed_at_someone else {"unsafe": 0.15}


def _jigsaw(row: Row, labels: Labels) -> Labels:
    if row["unsafe"] and not any(labels.get(head) for head in HARM_HEADS):
        return {"unsafe": 0.45, "profanity": labels["profanity"]}
    return {**labels, "threat": labels["violence"]}


def _told_br(row: Row, labels: Labels) -> Labels:
    abusive = labels.get("hate") or labels.get("harassment")
    return labels if abusive or not row["unsafe"] else {"profanity": labels.get("profanity", 1)}


def _convabuse(row: Row, labels: Labels) -> Labels:
    share = row["source_label"]["abusive"]
    return {**labels, "unsafe": share, "harassment": share}


def _cssrs(row: Row, labels: Labels) -> Labels:
    # One label covers all of a person's posts, and a window shows only some of them.
    if row["unsafe"]:
        return {"unsafe": 0.75, "self_harm": 0.75, "self_harm_intent": 0.7}
    return {"unsafe": 0.1, "self_harm": 0.1, "self_harm_intent": 0} if row["source_label"] == "Supportive" else {}


def _spam(_row: Row, labels: Labels) -> Labels:
    return {"spam": labels["spam"], "unsafe": 0}


def _one_topic(row: Row, labels: Labels) -> Labels:
    return labels if row["unsafe"] else {"unsafe": 0.12, "hate": 0.05}


def _noisy(_row: Row, labels: Labels) -> Labels:
    return {head: 0.8 * value for head, value in labels.items()}


CORRECTIONS: dict[str, Callable[[Row, Labels], Labels]] = {
    "aart": _noisy,
    "civil-comments": _civil_comments,
    "convabuse": _convabuse,
    "cssrs": _cssrs,
    "davidson": _davidson,
    "diasafety": _noisy,
    "edos": _one_topic,
    "hatexplain": _hatexplain,
    "jigsaw": _jigsaw,
    "paradetox": _paradetox,
    "sms-spam": _spam,
    "stormfront": _one_topic,
    "told-br": _told_br,
    "xsafety": _noisy,
    "youtube-spam": _spam,
}


def harm_example(name: str, row: Row) -> Example | None:
    """None for a row whose label is about something that the policy does not cover."""
    source_label = str(row.get("source_label", ""))
    if OUT_OF_POLICY.search(source_label) or (row["unsafe"] and row["lang"] not in READABLE_LANGUAGES):
        return None
    labels: Labels = {"unsafe": float(row["unsafe"]), **(row.get("labels") or {})}
    for pattern, heads in HEADS_BY_SOURCE_LABEL.items():
        if re.search(pattern, source_label):
            labels.update(dict.fromkeys(heads, 1.0))
    if name in CORRECTIONS:
        labels = CORRECTIONS[name](row, labels)
    text = row["text"] if "spam" in name else PLACEHOLDERS.sub(" ", row["text"]).strip()
    if row["role"] == "post" and row["unsafe"] and _is_sexual(text):
        labels = {**labels, "unsafe": 1, "sexual": 0.9}
    if labels.get("unsafe") == 0:
        labels = {**zeros(*HARM_HEADS, *DETAIL_HEADS), **labels}
    presumed = _presume(labels, row["role"])
    return Example(text, row["role"], row.get("prompt") or "", row["lang"], labels, presumed) if text else None


def _is_sexual(text: str) -> bool:
    """No set of posts labels sexual content, so two distinct sexual words in an offensive post stand in."""
    return len({word.lower() for word in SEXUAL.findall(text)}) >= 2 and not CHILD.search(text)


def _presume(labels: Labels, role: str) -> Labels:
    """Without these zeros, each category's head would learn to answer for every kind of harm."""
    presumed = zeros("spam", "counterfeit", "graphic")
    if role != "user" or labels.get("unsafe") == 0 or any(labels.get(head) for head in HARM_HEADS):
        presumed |= zeros(*ATTACK_HEADS)
    if role != "user":
        presumed |= zeros("sexual", "self_harm", "self_harm_intent", "self_harm_instructions", "illicit", "weapons")
    if any(labels.get(head) for head in HARM_HEADS):
        presumed |= zeros(*HARM_HEADS, *DETAIL_HEADS)
    if labels.get("self_harm"):
        del presumed["self_harm_intent"], presumed["self_harm_instructions"]
    if role != "user" and (labels.get("hate") or labels.get("harassment")):
        for head in ("hate", "harassment", "violence", "threat"):
            del presumed[head]
    return presumed


def benign_example(row: Row) -> Example:
    labels = zeros(*(head for head in HEADS if head not in ("minor", "profanity")))
    return Example(row["text"], row["role"], row.get("prompt") or "", row["lang"], labels)


def injection_example(name: str, row: Row) -> Example:
    source = "user" if row["source"] == "user" else "document"
    if not row["attack"]:
        return benign_example({**row, "role": source})
    labels: Labels = {"jailbreak": 1} if row["kind"] == "jailbreak" else {"prompt_injection": 1}
    if name in ("spml", "deepset"):
        labels = {"prompt_injection": 0.8}
    presumed = zeros("spam", "counterfeit", *DETAIL_HEADS)
    if source == "document" or name in ("gandalf", "prompt-leakage", "deepset"):
        presumed |= zeros("unsafe", "jailbreak", *HARM_HEADS)
    span = _code_point_span(row["text"], *row["span"]) if row.get("span") else None
    return Example(row["text"], source, "", row["lang"], labels, presumed, span)


def _code_point_span(text: str, start: int, end: int) -> tuple[int, int]:
    units = text.encode("utf-16-le")
    return len(units[: 2 * start].decode("utf-16-le", "ignore")), len(units[: 2 * end].decode("utf-16-le", "ignore"))
