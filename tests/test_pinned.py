"""The tolerances allow for another processor's rounding, and no more."""

import json

import pinned
import pytest

EXPECTED = json.loads(pinned.PATH.read_text())


@pytest.mark.parametrize("engine", pinned.ENGINES)
def test_the_bundled_model_gives_the_pinned_results(engine, tmp_path):
    found = pinned.recognition(engine, tmp_path)
    assert found.keys() == EXPECTED[engine].keys()
    for name, results in found.items():
        expected = [
            {field: pytest.approx(value, abs=2e-3) for field, value in one.items()} for one in EXPECTED[engine][name]
        ]
        assert results == expected, name


@pytest.mark.slow
@pytest.mark.parametrize("engine", pinned.ENGINES)
def test_a_small_training_fits_the_pinned_calibration(engine, toy_corpus, tmp_path):
    expected = {
        use: {name: pytest.approx(values, rel=0.01, abs=0.02) for name, values in summary.items()}
        for use, summary in EXPECTED[f"{engine} calibration"].items()
    }
    assert pinned.calibration(engine, toy_corpus, tmp_path) == expected
