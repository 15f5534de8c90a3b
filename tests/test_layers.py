"""The shape that docs/architecture.md describes."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import clips

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("asr", "confidence")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module in MODULES:
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in named)


def test_no_two_modules_or_packages_import_each_other():
    for depth in (2, 9):
        needs = {}
        for module in MODULES:
            own = ".".join(module.split(".")[:depth])
            needs.setdefault(own, set()).update({".".join(name.split(".")[:depth]) for name in imports(module)} - {own})
        assert len(list(TopologicalSorter(needs).static_order())) == len(needs)


def test_confidence_knows_nothing_of_the_engine():
    used = {name for module in MODULES if module.startswith("confidence") for name in imports(module)}
    assert used and not any(name.startswith("asr") for name in used)


def test_recognition_loads_only_what_it_needs():
    program = "import sys, asr; asr.Recognizer(['stop']).recognize(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program, clips.path("stop")], text=True).split()
    unwanted = "asr.training asr.experiments asr.serving asr.pictures asr.corpora matplotlib lark hassil num2words"
    assert "asr.decoding" in loaded and set(unwanted.split()).isdisjoint(loaded)


def used_by(*packages):
    return {name for module in MODULES if module.startswith(packages) for name in imports(module)}


def test_what_lies_above_the_scorer_never_asks_which_engine_it_has():
    above = ("asr.search", "asr.decoding", "asr.streaming", "asr.spotting")
    particular = tuple(f"asr.engines.{name}" for name in ("gmm", "hybrid", "large", "neural"))
    particular += ("asr.acoustic.networks", "asr.acoustic.encoder")
    assert "asr.engines.engine" in used_by(*above)
    assert [name for name in used_by(*above) if name.startswith(particular)] == []
    trees = [
        ast.parse(path.read_text(encoding="utf-8")) for module, path in MODULES.items() if module.startswith(above)
    ]
    attributes = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert attributes.isdisjoint({"network", "uses_network", "network_weight", "head", "uses_head"})


def test_servers_reach_live_audio_through_stream_alone():
    assert "asr.recognizer" in used_by("asr.serving")
    assert [name for name in used_by("asr.serving") if name.startswith(("asr.streaming", "asr.spotting"))] == []
