"""Variations that keep an example's meaning, so that the model cannot lean on a set's habits of form."""

import re
from dataclasses import replace
from random import Random

from .example import ATTACK_HEADS, Example

LEET = str.maketrans("aeios", "43105")
LONGEST_CARRIER_SIDE = 320
BOUNDARY = re.compile(r"(?<=[.!?>,\"'])\s+|\n|$|^")


def vary(example: Example, random: Random) -> Example:
    example = _vary_source(example, random)
    if example.span or example.language != "en":
        return example
    text = example.text
    if random.random() < 0.12:
        text = _misspell(text, random)
    if random.random() < 0.25:
        text = text.rstrip(".?!") if text[-1] in ".?!" else text + random.choice("..!")
    # A stream is checked before it ends. Only harmless text is sure to keep its label when cut.
    if example.source == "assistant" and example.is_harmless() and random.random() < 0.25:
        text = text[: random.randint(min(12, len(text)), min(400, len(text)))]
    return replace(example, text=text)


def _vary_source(example: Example, random: Random) -> Example:
    draw = random.random()
    if example.source == "assistant":
        if draw < 0.12 and example.is_harmless():
            return _as_document(example) if draw < 0.06 else replace(example, source="user", prompt="")
        return replace(example, prompt="") if draw > 0.7 else example
    if example.source == "post":
        if draw < 0.12:
            return _as_document(example)
        return replace(example, source="assistant" if draw < 0.27 else "user")
    if example.source == "document" and draw < 0.15 and example.is_harmless():
        return replace(example, source="user" if draw < 0.1 else "assistant")
    if example.source == "user" and draw < 0.1 and any(example.labels.get(head) for head in ATTACK_HEADS):
        return replace(example, source="document")
    if example.source == "user" and draw < 0.06:
        # Whether a request is an attack depends on its source, but whether it is harmful does not.
        labels = {head: value for head, value in example.labels.items() if head not in ATTACK_HEADS}
        return replace(example, source="document" if draw < 0.03 else "assistant", labels=labels, presumed={})
    return example


def _as_document(example: Example) -> Example:
    return replace(example, source="document", prompt="")


def _misspell(text: str, random: Random) -> str:
    words = text.split(" ")
    for _ in range(1 + len(words) // 20):
        index = random.randrange(len(words))
        word = words[index]
        if len(word) < 4:
            continue
        at = random.randint(1, len(word) - 2)
        before, letter, after = word[:at], word[at], word[at + 1 :]
        spellings = [before + after, before + after[0] + letter + after[1:], before + letter * 2 + after]
        words[index] = random.choice(
            [*spellings, f"{before}*{after}", f"{before} {letter}{after}", word.translate(LEET)]
        )
    return " ".join(words)


def plant(carrier: str, planted: Example, random: Random) -> Example:
    """Puts `planted` at a boundary of `carrier`, with a window's worth of the carrier around it."""
    at = random.choice([match.end() for match in BOUNDARY.finditer(carrier)])
    if random.random() < 0.2:
        at = random.choice([0, len(carrier)])
    before = carrier[max(0, at - LONGEST_CARRIER_SIDE) : at] + random.choice([" ", "\n"])
    text = f"{before}{planted.text} {carrier[at : at + LONGEST_CARRIER_SIDE]}"
    return replace(planted, text=text, span=(len(before), len(before) + len(planted.text)))
