"""Where the bundled model, dictionary and configs are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

ENGLISH_MODEL = _ROOT / "models" / "english"
DICTIONARY = _ROOT / "data" / "cmudict.dict"
COMMON_WORDS = _ROOT / "data" / "common-words.txt"
USUAL_COMMANDS = _ROOT / "data" / "usual-commands.txt"
DECOYS = _ROOT / "data" / "decoys.jsgf"
BUILTIN_GRAMMARS = _ROOT / "data" / "builtin.jsgf"
DEMO = _ROOT / "data" / "demo"
REHEARSAL = DEMO / "lights-on.wav"  # recognized once, to have everything compiled


def config_path(given: Path) -> Path:
    """The path as it is given, or else the bundled recipe or experiment of that name."""
    bundled = (_ROOT / folder / f"{given}.yaml" for folder in ("configs", "configs/experiments"))
    return next((path for path in (given, *bundled) if path.is_file()), given)
