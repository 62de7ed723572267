"""Trains the entailment model on the grounding sets and on edited passages."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random

import torch
from tokenizers import Tokenizer

from ..bert import load_tokenizer
from ..classifier.example import read_rows
from ..classifier.windows import CLS_ID, SEP_ID
from ..token_model import UNLABELLED, Labelled, TokenModel
from .corrupt import SENTENCE_END, falsify, restate

WINDOW_TOKENS = 192
CLAIM_TOKENS = 64
SHARES = {"begin": 0.2, "q2": 0.04, "fever-symmetric": 0.07, "halueval": 0.04, "snli": 0.33, "edited": 0.32}


def frame(claim: str, evidence: str, supported: bool, tokenizer: Tokenizer) -> Labelled:
    """A token's type says which side it is on, and whether the other side has it too."""
    first = tokenizer.encode(claim, add_special_tokens=False).ids[:CLAIM_TOKENS]
    second = tokenizer.encode(evidence, add_special_tokens=False).ids[: WINDOW_TOKENS - len(first) - 3]
    shared = set(first) & set(second)
    ids = [CLS_ID, *first, SEP_ID, *second, SEP_ID]
    types = [2 * (position > len(first) + 1) + (token in shared) for position, token in enumerate(ids)]
    return Labelled(ids, types, [int(not supported)] + [UNLABELLED] * (len(ids) - 1))


def _passages(data: Path) -> list[list[str]]:
    texts = [row["text"] for row in read_rows(data / "injection/train/inj-squad.jsonl") if not row["attack"]]
    texts += [row["source_text"] for row in read_rows(data / "grounding/train/halueval.jsonl")]
    for name in ("dolly-en", "oasst1-train", "medquad"):
        texts += [row["text"] for row in read_rows(data / f"benign/train/{name}.jsonl") if row["role"] == "assistant"]
    split = [[part for part in SENTENCE_END.split(re.sub(r"\s+", " ", text)) if 40 < len(part) < 260] for text in texts]
    return [sentences for sentences in split if len(sentences) > 1]


def _edited(passages: list[list[str]], random: Random) -> tuple[str, str, bool]:
    supported = random.random() < 0.55
    while True:
        sentences = random.choice(passages)
        chosen = random.sample(sentences, min(len(sentences), random.randint(1, 4)))
        evidence = " ".join(sorted(chosen, key=sentences.index))
        claim = restate(chosen[0], random)
        if len(chosen) > 1 and random.random() < 0.3:
            claim = f"{claim.rstrip('.')}, and {' '.join(chosen[1].split()[:12])}"
        edited = claim if supported else falsify(claim, evidence, random.choice(random.choice(passages)), random)
        if edited:
            return edited, evidence, supported


def _examples(base: Path, data: Path, random: Random) -> Iterator[Labelled]:
    tokenizer, passages = load_tokenizer(base), _passages(data)
    sets = {name: list(read_rows(data / f"grounding/train/{name}.jsonl")) for name in SHARES if name != "edited"}
    while True:
        [name] = random.choices(list(SHARES), list(SHARES.values()))
        if name == "edited":
            yield frame(*_edited(passages, random), tokenizer)
            continue
        row = random.choice(sets[name])
        # Most rows of these sets are unsupported, and the model should not learn that as a prior.
        if row["supported"] or random.random() < 0.65:
            yield frame(row["answer"], row["source_text"], row["supported"], tokenizer)


def train_entailment(base: Path, data: Path, work: Path, folder: Path, steps: int = 1400) -> None:
    torch.manual_seed(1)
    model = TokenModel(base, None, type_count=4, label_count=2)
    model.fit(_examples(base, data, Random(1)), WINDOW_TOKENS, steps, 1e-4, work / "entailment.pt")
    model.export(folder)
