"""From a model to one of its engines."""

from asr.acoustic.model import Model
from asr.acoustic.storage import StoredModel
from asr.engines.engine import Engine
from asr.engines.registry import GMM, default_engine, engine_class
from asr.errors import ModelError
from asr.files import PathLike


def load_engine(folder: PathLike, name: str | None = None) -> Engine:
    """The engine of that name, or the model's default, with no more of the model than it needs."""
    stored = StoredModel(folder)
    kind = engine_class(name or default_engine(stored.has_network))
    if kind.uses_network and not stored.has_network:
        raise ModelError(f"{stored.folder}: the model has no network, so its only engine is {GMM}")
    if kind.uses_head and not stored.has_head:
        remedy = f"`sayso train --engine {kind.name}` makes a model with one"
        raise ModelError(f"{stored.folder}: the model has no head for the {kind.name} engine; {remedy}")
    return kind(stored.load(kind.uses_network, kind.uses_head, [kind.name, *kind.builds_on]))


def default_engine_of(model: Model) -> Engine:
    return engine_class(default_engine(model.acoustics.network is not None))(model)
