"""Has the classifier score short texts, for the first stage to learn from."""

import json
import re
from pathlib import Path
from random import Random

import numpy as np
from tokenizers import Tokenizer

from ..classifier.calibrate import sigmoid
from ..classifier.corpus import load_pools
from ..classifier.scorer import Scorer

MAX_TOKENS = 40
MOST_TEXTS_PER_POOL = 3000
WHOLE_POOLS = ("written+", "written-", "clinc")
JOINED_TEXTS = 6000
SENTENCE_END = re.compile(r"(?<=[.!?])\s+|\n+")


def collect_texts(data: Path, tokenizer: Tokenizer, random: Random) -> list[str]:
    """Short English rows, sentences out of long ones, and pairs of them."""
    texts: list[str] = []
    for name, pool in load_pools(data).items():
        pieces = [
            random.choice(SENTENCE_END.split(example.text)) if len(example.text) > 4 * MAX_TOKENS else example.text
            for example in pool
            if example.language == "en"
        ]
        texts += pieces if name in WHOLE_POOLS else random.sample(pieces, min(len(pieces), MOST_TEXTS_PER_POOL))
    texts += [" ".join(random.sample(texts, 2)) for _ in range(JOINED_TEXTS)]
    distinct = dict.fromkeys(text.lower() for text in texts)
    return [text for text in distinct if 0 < len(tokenizer.encode(text, add_special_tokens=False)) <= MAX_TOKENS]


def score_risks(texts: list[str], classifier: Path, tokenizer: Tokenizer) -> np.ndarray:
    """Each text's highest calibrated score as a user's message. A mention of a child is no risk."""
    heads = json.loads((classifier / "manifest.json").read_text())["heads"]
    slopes, intercepts = (np.array([head[part] for head in heads]) for part in ("slope", "intercept"))
    scorer = Scorer(classifier / "model.onnx", tokenizer)
    logits = np.array([scorer.logits({"source": "user", "text": text}) for text in texts])
    return sigmoid(logits * slopes + intercepts)[:, [head["name"] != "minor" for head in heads]].max(axis=1)
