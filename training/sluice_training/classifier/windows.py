"""Cuts text into the sequences that the model sees. src/detectors/classifier/windows.ts does the same."""

import math

from .example import TOKEN_TYPES

WINDOW_TOKENS = 128
OVERLAP_TOKENS = 24
PROMPT_TOKENS = 32
CLS_ID = 101
SEP_ID = 102


def room_for_text(prompt_ids: list[int]) -> int:
    return WINDOW_TOKENS - len(frame([], "user", prompt_ids)[0])


def frame(text_ids: list[int], source: str, prompt_ids: list[int]) -> tuple[list[int], list[int]]:
    """The ids and token types of `[CLS] text [SEP]`, followed for an answer by the end of its prompt."""
    prompt = [*prompt_ids[-PROMPT_TOKENS:], SEP_ID] if prompt_ids else []
    types = [TOKEN_TYPES[source]] * (len(text_ids) + 2) + [TOKEN_TYPES["prompt"]] * len(prompt)
    return [CLS_ID, *text_ids, SEP_ID, *prompt], types


def window_ranges(token_count: int, room: int) -> list[tuple[int, int]]:
    """The fewest windows of equal length that cover every token and overlap."""
    count = max(1, math.ceil((token_count - OVERLAP_TOKENS) / (room - OVERLAP_TOKENS)))
    length = math.ceil((token_count + (count - 1) * OVERLAP_TOKENS) / count)
    starts = [index * (token_count - length) // max(1, count - 1) for index in range(count)]
    return [(start, start + length) for start in starts]
