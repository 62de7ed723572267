"""Exports the base model unchanged, as the sentence embedder for topics."""

from pathlib import Path

from .bert import Bert
from .onnx_graph import OnnxGraph
from .token_model import write_manifest


def export_embedder(base: Path, folder: Path) -> None:
    graph = OnnxGraph()
    graph.save(folder / "model.onnx", {"embedding": graph.mean(graph.encoder(Bert(base)))})
    write_manifest(folder)
