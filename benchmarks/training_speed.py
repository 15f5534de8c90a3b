"""How training grows with the audio and shrinks with cores. The model's size is fixed, so only the corpus changes."""

import tempfile
from pathlib import Path

import common

# isort: split
from speed import child

RECIPE = """
units: {kind: english}
gmm: {senones: 300, gaussians: 4, monophone_passes: 6, triphone_passes: 6}
network: {width: 64, layers: 3, epochs: 1}
calibration: {trials: 400, longest_list: 100, speakers: 0.02}
"""
SMALL = 180


def main():
    speech = common.parser(__doc__).parse_args().speech
    rows = common.trials(speech, "../train", "read")
    common.print_header("hours", "jobs", "seconds", "hours of audio a minute", "largest process, MB")
    with tempfile.TemporaryDirectory() as name:
        (recipe := Path(name, "recipe.yaml")).write_text(RECIPE)
        for count, jobs in ((SMALL, 2), (10 * SMALL, 2), (10 * SMALL, 1), (len(rows), 2)):
            chosen = rows[:: len(rows) // count][:count]
            manifest, hours = (
                common.write_manifest(Path(name, "m.jsonl"), chosen),
                sum(r["duration"] for r in chosen) / 3600,
            )
            command = common.sayso(
                "train", manifest, "--config", recipe, "--jobs", jobs, "--output", Path(name, "m"), "--force"
            )
            _, seconds, peak = child(command)
            common.print_row(f"{hours:.2f}", jobs, round(seconds), 60 * hours / seconds, round(peak))


if __name__ == "__main__":
    main()
