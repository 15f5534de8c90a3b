import pytest

from asr import SaysoError
from asr.config import load_config
from asr.training.recipe import Recipe


def test_yaml_keeps_words_as_words(write):
    recipe = load_config(Recipe, write("r.yaml", "calibration: {words: [yes, no, on, null, 007]}\nunits: {tonal: on}"))
    assert (recipe.calibration.words, recipe.units.tonal) == (("yes", "no", "on", "null", "007"), True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gmm: {gausians: 2}", "did you mean 'gmm.gaussians'"),
        ("gmm: {gaussians: 0}", "between 1 and 256"),
        ("seed: many", "whole number"),
        ("a: [", "not valid YAML"),
        ("a: &a [1, *a]", "aliases"),
        ("a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "aliases"),
        ("[" * 5000, "nest"),
    ],
    ids=range(7),
)
def test_config_mistakes(write, text, message):
    with pytest.raises(SaysoError, match=f"r.yaml.*{message}"):
        load_config(Recipe, write("r.yaml", text))
