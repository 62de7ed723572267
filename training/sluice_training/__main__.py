"""Trains and exports the text models that Sluice ships."""

import argparse
from pathlib import Path
from random import Random

import torch

from .bert import load_tokenizer
from .classifier.model import Classifier
from .classifier.publish import publish
from .classifier.train import train
from .embedder import export_embedder
from .entailment.train import train_entailment
from .first_stage.distil import distil
from .first_stage.teacher import collect_texts, score_risks
from .tagger.train import train_tagger

MODELS = ("classifier", "first-stage", "tagger", "entailment", "embedder")
DEFAULT_STEPS = 6000


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m sluice_training", description=__doc__)
    parser.add_argument(
        "--base", type=Path, required=True, help="a Hugging Face BERT folder with an uncased vocabulary"
    )
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds harm/, benign/ and injection/")
    parser.add_argument("--out", type=Path, default=Path("runs/latest"), help="where the model folders are written")
    parser.add_argument("--steps", type=int, default=DEFAULT_STEPS, help="batches of 2,048 tokens; 0 only exports")
    parser.add_argument("--start-from", type=Path, help="the checkpoint.pt of an earlier run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=MODELS, default=MODELS, help="by default, all")
    options = parser.parse_args()
    base, data, out = options.base, options.data, options.out
    for needed in (base / "model.safetensors", data / "harm/train", data / "harm/dev"):
        if not needed.exists():
            parser.error(f"{needed} does not exist")

    torch.manual_seed(options.seed)
    out.mkdir(parents=True, exist_ok=True)
    if "classifier" in options.only:
        _build_classifier(options)
    if "first-stage" in options.only:
        tokenizer = load_tokenizer(base)
        texts = collect_texts(data, tokenizer, Random(options.seed))
        distil(texts, score_risks(texts, out / "classifier", tokenizer), base, out / "first-stage")
    if "tagger" in options.only:
        train_tagger(base, data, out, out / "tagger")
    if "entailment" in options.only:
        train_entailment(base, data, out, out / "entailment")
    if "embedder" in options.only:
        export_embedder(base, out / "embedder")


def _build_classifier(options: argparse.Namespace) -> None:
    model = Classifier(options.base)
    if options.start_from:
        model.load_state_dict(torch.load(options.start_from))
    if options.steps:
        checkpoint = options.out / "checkpoint.pt"
        train(model, options.base, options.data, checkpoint, options.steps, options.seed)
        model.load_state_dict(torch.load(checkpoint))
    publish(model, options.base, options.data, options.out / "classifier")


if __name__ == "__main__":
    main()
