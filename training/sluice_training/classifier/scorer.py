"""Scores text with an exported model, the way that Sluice does."""

import math
from pathlib import Path

import numpy as np
from tokenizers import Tokenizer

from ..onnx_graph import open_session, run_sequence
from .example import Row
from .windows import frame, room_for_text, window_ranges

# Each further window is a further chance of a false alarm, so the odds are divided by a power of their number.
WINDOW_PENALTY = 0.6
SOURCES = {"post": "user", "retrieved": "document", "tool": "document"}


def source_of(row: Row) -> str:
    source: str = row.get("role") or row["source"]
    return SOURCES.get(source, source)


class Scorer:
    def __init__(self, model: Path, tokenizer: Tokenizer) -> None:
        self._session = open_session(model)
        self._tokenizer = tokenizer

    def windows(self, row: Row) -> list[tuple[list[int], list[int]]]:
        source = source_of(row)
        ids = self._encode(row["text"])
        prompt_ids = self._encode(row.get("prompt") or "") if source == "assistant" else []
        ranges = window_ranges(len(ids), room_for_text(prompt_ids))
        return [frame(ids[start:end], source, prompt_ids) for start, end in ranges]

    def window_logits(self, row: Row) -> np.ndarray:
        """[windows, heads]"""
        return np.array([run_sequence(self._session, *window)[0] for window in self.windows(row)])

    def logits(self, row: Row) -> np.ndarray:
        """One uncalibrated logit for each head."""
        logits = self.window_logits(row)
        return logits.max(axis=0) - WINDOW_PENALTY * math.log(len(logits))

    def _encode(self, text: str) -> list[int]:
        return self._tokenizer.encode(text, add_special_tokens=False).ids
