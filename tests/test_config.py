import pytest

from asr import SaysoError
from asr.config import load_config
from asr.training.recipe import Recipe


def test_yaml_keeps_words_as_words(write):
    recipe = load_config(Recipe, write("r.yaml", "calibration: {words: [yes, no, on, null, 007]}\nunits: {tonal: on}"))
    assert (recipe.calibration.words, recipe.units.tonal) == (("yes", "no", "on", "null", "007"), True)


def test_a_key_may_replace_one_that_is_merged_in(write):
    recipe = load_config(Recipe, write("r.yaml", "gmm:\n  <<: {senones: 9, gaussians: 2}\n  senones: 8"))
    assert (recipe.gmm.senones, recipe.gmm.gaussians) == (8, 2)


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
        ("gmm:\n  senones: 9\nseed: 1\ngmm:\n  gaussians: 2", ":4: .*'gmm' stands on line 1 too"),
        ('gmm: {senones: 9, "senones": 8}', ":1: .*'senones' stands on line 1 too"),
        ("seed: 1\ngmm: !include gmm.yaml", ":2: .*tag !include"),
    ],
    ids=range(10),
)
def test_config_mistakes(write, text, message):
    with pytest.raises(SaysoError, match=f"r.yaml.*{message}"):
        load_config(Recipe, write("r.yaml", text))
