"""Trains the tagger on public name data, made-up addresses, and chat that holds neither."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

import torch
from tokenizers import Tokenizer

from ..bert import load_tokenizer
from ..classifier.example import Row, read_rows
from ..classifier.windows import CLS_ID, SEP_ID
from ..token_model import UNLABELLED, Labelled, TokenModel
from .synthetic import Spans, Synthesiser

LABELS = ["other", "name", "address"]
LAYER_COUNT = 4
WINDOW_TOKENS = 128
CASES = 3
GAPS = 3
NAMELESS_SETS = ["banking77", "nlupp", "tldr-howto", "mbpp", "humaneval", "taskmaster4", "stackexchange-nlu"]
STREET = re.compile(r"\b(street|st|road|rd|avenue|ave|lane)\b", re.IGNORECASE)
# The public sets are tokens joined by spaces.
FALSE_SPACE = re.compile(r" (?=[.,!?;:)%]|'s\b|n't\b)|(?<=[($#@]) ")


def token_type(text: str, start: int, end: int) -> int:
    """A token's letter case, and whether nothing, a space or a line break comes before it."""
    piece, before = text[start:end], text[start - 1] if start else "\n"
    case = 0 if piece == piece.lower() else 2 if len(piece) > 1 and piece == piece.upper() else 1
    return case + CASES * (2 if before == "\n" else int(before.isspace()))


def _stand_in(kind: str, written: str, synthesiser: Synthesiser, random: Random) -> tuple[str, str | None]:
    """The words to put in a public span's place, and their label.

    Swapping makes the model read the sentence instead of recalling the person, and gives addresses far more
    varied surroundings than templates can. A handle is no name, so it is always swapped.
    """
    if kind in ("PER", "person"):
        if written.startswith("@") or random.random() < 0.5:
            return synthesiser.fill(random.choice(["name", "name" if " " in written else "last", "first"])), "name"
        return written, "name"
    if kind in ("LOC", "location") and (STREET.search(written) or random.random() < 0.25):
        return synthesiser.fill(random.choice(["street", "street", "address"])), "address"
    if kind in ("LOC", "location") and random.random() < 0.3:
        return synthesiser.fill("city"), None
    return written, None


def _public_sentence(row: Row, synthesiser: Synthesiser, random: Random) -> tuple[str, Spans]:
    text, spans, position = "", [], 0
    source = row["text"].encode("utf-16-le")
    for span in sorted(row["spans"], key=lambda span: span["start"]):
        if span["start"] < position:
            continue
        text += FALSE_SPACE.sub("", source[2 * position : 2 * span["start"]].decode("utf-16-le", "ignore"))
        written = source[2 * span["start"] : 2 * span["end"]].decode("utf-16-le", "ignore")
        if text.endswith("@"):
            text, written = text[:-1], f"@{written}"
        value, label = _stand_in(span["type"], written, synthesiser, random)
        if label:
            spans.append((len(text), len(text) + len(value), label))
        text, position = text + value, span["end"]
    return text + FALSE_SPACE.sub("", source[2 * position :].decode("utf-16-le", "ignore")), spans


def _label(text: str, spans: Spans, tokenizer: Tokenizer) -> Labelled:
    encoding = tokenizer.encode(text, add_special_tokens=False)
    offsets = encoding.offsets[: WINDOW_TOKENS - 2]
    kinds = [next((kind for low, high, kind in spans if low < end and start < high), "other") for start, end in offsets]
    return Labelled(
        [CLS_ID, *encoding.ids[: len(offsets)], SEP_ID],
        [0, *(token_type(text, start, end) for start, end in offsets), 0],
        [UNLABELLED, *map(LABELS.index, kinds), UNLABELLED],
    )


def _examples(base: Path, data: Path, random: Random) -> Iterator[Labelled]:
    tokenizer, synthesiser = load_tokenizer(base), Synthesiser(random)
    public = [list(read_rows(path)) for path in sorted((data / "pii/train").glob("*.jsonl"))]
    nameless = [[row["text"][:200] for row in read_rows(data / f"benign/train/{name}.jsonl")] for name in NAMELESS_SETS]
    while True:
        text, spans = "", []
        for _ in range(random.choice([1, 1, 1, 2, 3])):
            chance = random.random()
            if chance < 0.45:
                part, found = synthesiser.sentence()
            elif chance < 0.88:
                part, found = _public_sentence(random.choice(random.choice(public)), synthesiser, random)
            else:
                part, found = random.choice(random.choice(nameless)), []
            spans += [(start + len(text), end + len(text), kind) for start, end, kind in found]
            text += part + random.choice("  \n")
        recased = random.choices([text, text.lower(), text.upper()], [0.86, 0.12, 0.02])[0]
        yield _label(recased if len(recased) == len(text) else text, spans, tokenizer)


def train_tagger(base: Path, data: Path, work: Path, folder: Path, steps: int = 1600) -> None:
    torch.manual_seed(1)
    model = TokenModel(base, LAYER_COUNT, CASES * GAPS, len(LABELS))
    model.fit(_examples(base, data, Random(1)), WINDOW_TOKENS, steps, 2e-4, work / "tagger.pt")
    model.export(folder)
