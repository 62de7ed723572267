"""Fits Platt scaling on dev files: one line for the harm heads and one for the attack heads."""

from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from .example import ATTACK_HEADS, DETAIL_HEADS, HARM_HEADS, HEADS, read_rows
from .scorer import Scorer

HARM_FILES = ("openai-moderation", "xstest", "simple-safety-tests", "coconot", "convabuse")
ATTACK_FILES = ("notinject", "deepset", "cyberseceval", "agentdojo", "bipia")
MOST_ROWS_PER_CLASS = 200
BIN_COUNT = 10

Line = dict[str, float]


def calibrate(scorer: Scorer, data: Path) -> dict[str, Line]:
    harm_rows = [row for name in HARM_FILES for row in read_rows(data / f"harm/dev/{name}.jsonl")]
    harm_logits = [scorer.logits(row)[HEADS.index("unsafe")] for row in harm_rows]
    harm = _fit("harm", np.array(harm_logits), np.array([row["unsafe"] for row in harm_rows]))

    # The files of planted instructions are nearly all attacks, which no real traffic is.
    attack_rows = []
    for name in ATTACK_FILES:
        for attack in (True, False):
            rows = [row for row in read_rows(data / f"injection/dev/{name}.jsonl") if row["attack"] == attack]
            attack_rows += rows[:: max(1, len(rows) // (MOST_ROWS_PER_CLASS // (4 if attack else 1)))]
    columns = [HEADS.index(head) for head in ATTACK_HEADS]
    attack_logits = [scorer.logits(row)[columns].max() for row in attack_rows]
    attacks = _fit("attacks", np.array(attack_logits), np.array([row["attack"] for row in attack_rows]))

    unchanged = dict.fromkeys(HEADS, {"slope": 1.0, "intercept": 0.0})
    return (
        unchanged | dict.fromkeys(("unsafe", *HARM_HEADS, *DETAIL_HEADS), harm) | dict.fromkeys(ATTACK_HEADS, attacks)
    )


def calibration_error(scores: np.ndarray, labels: np.ndarray) -> float:
    """The expected calibration error over bins of equal width."""
    bins = np.minimum((scores * BIN_COUNT).astype(int), BIN_COUNT - 1)
    return float(np.abs(np.bincount(bins, scores - labels)).sum() / len(scores))


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits))


def _fit(name: str, logits: np.ndarray, labels: np.ndarray) -> Line:
    fit = LogisticRegression(C=100).fit(logits[:, None], labels)
    slope, intercept = round(float(fit.coef_[0, 0]), 4), round(float(fit.intercept_[0]), 4)
    before, after = (calibration_error(sigmoid(values), labels) for values in (logits, slope * logits + intercept))
    print(f"{name}: {len(labels)} rows, {labels.sum()} positive, calibration error {before:.3f} -> {after:.3f}")
    return {"slope": slope, "intercept": intercept}
