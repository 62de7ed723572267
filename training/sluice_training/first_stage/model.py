"""A vector for each token and each pair of tokens, pooled, then one hidden layer."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import dropout, embedding, pad, relu

from ..onnx_graph import EMBEDDING_LIMIT, quantise_rows

WIDTH = 48
HIDDEN_WIDTH = 32
PAIR_BUCKETS = 16_381
PAIR_MULTIPLIER = 30_529


class FirstStage(nn.Module):
    """Token vectors are computed from the base model's, so a word that training never showed is still understood."""

    def __init__(self, base_words: Tensor) -> None:
        super().__init__()
        self.base_words = base_words / base_words.std()
        self.project = nn.Sequential(
            nn.Dropout(0.1), nn.Linear(base_words.shape[1], 256), nn.GELU(), nn.Linear(256, WIDTH)
        )
        self.pairs = nn.Embedding.from_pretrained(torch.zeros(PAIR_BUCKETS, WIDTH), freeze=False)
        self.hidden = nn.Linear(2 * WIDTH, HIDDEN_WIDTH)
        self.output = nn.Linear(HIDDEN_WIDTH, 1)

    def forward(self, ids: Tensor) -> Tensor:
        """`ids` is [texts, length], padded with zeros."""
        distinct, places = ids.unique(return_inverse=True)
        tokens = embedding(places, self.project(self.base_words[distinct]))
        pairs = self.pairs((pad(ids[:, :-1], (1, 0)) * PAIR_MULTIPLIER + ids) % PAIR_BUCKETS)
        kept_pairs = dropout(torch.ones(*ids.shape, 1), 0.3, self.training)
        present = (ids != 0)[..., None]
        vectors = relu(tokens + pairs * kept_pairs) * present
        pooled = torch.cat([vectors.amax(1), vectors.sum(1) / present.sum(1)], 1)
        return self.output(relu(self.hidden(pooled)))[:, 0]

    @torch.no_grad()
    def export(self, path: Path) -> None:
        """Little-endian float32 for the layers and the table's scales, then the table as int8: tokens, then pairs."""
        table, scales = quantise_rows(
            torch.cat([self.project(self.base_words), self.pairs.weight]).numpy(), EMBEDDING_LIMIT
        )
        layers = (self.hidden.weight, self.hidden.bias, self.output.weight, self.output.bias)
        floats = np.concatenate([*(values.numpy().ravel() for values in layers), scales])
        path.write_bytes(floats.astype("<f4").tobytes() + table.tobytes())
