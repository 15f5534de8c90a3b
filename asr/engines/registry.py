"""Every engine by its name. A class is imported only when it is asked for, so this module loads at once."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from asr.engines.engine import Engine

HYBRID = "hybrid"
GMM = "gmm"
LARGE = "large"
ENGINES = {
    HYBRID: "asr.engines.hybrid:HybridEngine",
    GMM: "asr.engines.gmm:GmmEngine",
    LARGE: "asr.engines.large:LargeEngine",
}


def engine_class(name: str) -> "type[Engine]":
    kind: type[Engine] = resolve_name(ENGINES[name])
    return kind


def default_engine(has_network: bool) -> str:
    return HYBRID if has_network else GMM
