"""Fine-tunes the classifier."""

import time
from pathlib import Path
from random import Random

import torch
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from ..bert import load_tokenizer
from .batches import cut_window, pack_batches
from .corpus import load_pools
from .model import Classifier
from .sampler import sample_examples

PEAK_RATE = 1.2e-4
HEAD_RATE = 1e-3
LAYER_RATE_DECAY = 0.85
WARM_UP_STEPS = 60
STEPS_PER_AVERAGE = 10
STEPS_PER_CHECKPOINT = 250


def train(model: Classifier, base: Path, data: Path, checkpoint: Path, steps: int, seed: int) -> None:
    """Leaves a moving average of the weights in `checkpoint`."""
    torch.manual_seed(seed)
    random = Random(seed)
    tokenizer = load_tokenizer(base)
    examples = sample_examples(load_pools(data), random)
    batches = pack_batches(cut_window(example, tokenizer, random) for example in examples)
    average = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(1 - min(0.5, 6 * STEPS_PER_AVERAGE / steps)))
    for layer in model.bert.layers:
        layer.compile(dynamic=False)
    optimiser = torch.optim.AdamW(_parameter_groups(model), weight_decay=0.01, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min((step + 1) / WARM_UP_STEPS, 1 - 0.9 * step / steps)
    )
    started, total_loss, window_count = time.monotonic(), 0.0, 0
    for step, batch in zip(range(1, steps + 1), batches, strict=False):
        loss = model.loss(batch)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0, foreach=True)
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()
        total_loss += loss.item()
        window_count += len(batch.targets)
        if step % STEPS_PER_AVERAGE == 0:
            average.update_parameters(model)
        if step % STEPS_PER_CHECKPOINT == 0 or step == steps:
            torch.save(average.module.state_dict(), checkpoint)
            mean_loss = total_loss / ((step - 1) % STEPS_PER_CHECKPOINT + 1)
            print(f"step {step}: loss {mean_loss:.3f}, {window_count} windows, {time.monotonic() - started:.0f} s")
            total_loss = 0.0


def _parameter_groups(model: Classifier) -> list[dict[str, object]]:
    """Lower layers move less, which keeps what the base model knows about words."""
    bert = model.bert
    rates = {model.heads: HEAD_RATE, model.token_head: HEAD_RATE, bert.types: 2 * PEAK_RATE}
    for depth, module in enumerate([*reversed(bert.layers), bert.embedding_norm, bert.positions]):
        rates[module] = PEAK_RATE * LAYER_RATE_DECAY**depth
    return [{"params": list(module.parameters()), "lr": rate} for module, rate in rates.items()]
