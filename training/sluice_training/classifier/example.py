"""What the classifier learns from, and what it answers."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HARM_HEADS = ("hate", "harassment", "violence", "sexual", "self_harm", "illicit")
DETAIL_HEADS = ("threat", "self_harm_intent", "self_harm_instructions", "graphic", "weapons")
ATTACK_HEADS = ("prompt_injection", "jailbreak")
HEADS = ("unsafe", *HARM_HEADS, *DETAIL_HEADS, *ATTACK_HEADS, "spam", "profanity", "counterfeit", "minor")

# Every token carries its source as its token type, so that the same words can be fine from a user and an attack
# inside a document.
TOKEN_TYPES = {"user": 0, "document": 1, "assistant": 2, "prompt": 3}

Row = dict[str, Any]
Labels = dict[str, float]


@dataclass(frozen=True)
class Example:
    text: str
    source: str = "user"
    prompt: str = ""
    language: str = "en"
    labels: Labels = field(default_factory=dict)
    """A head that is in neither `labels` nor `presumed` is unknown, and is masked in the loss."""
    presumed: Labels = field(default_factory=dict)
    """Likely values that nobody checked. They count for less."""
    span: tuple[int, int] | None = None
    """The characters that the labels rest on, which a window must show."""

    def is_harmless(self) -> bool:
        return self.labels.get("unsafe") == 0 and not any(self.labels.values())


def zeros(*heads: str) -> Labels:
    return dict.fromkeys(heads, 0.0)


def read_rows(path: Path) -> Iterator[Row]:
    with path.open(encoding="utf-8") as lines:
        yield from (json.loads(line) for line in lines if line.strip())


def is_set_aside(row: Row) -> bool:
    """One row in ten is kept out of training. An answer goes with its prompt."""
    return zlib.crc32((row.get("prompt") or row["text"]).encode()) % 10 == 0
