"""How the network's training shrinks with cores and replicas (`network.teams`), and their cost in cross entropy."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import common

RECIPE = """
units: {kind: english}
gmm: {senones: 300, gaussians: 4, monophone_passes: 6, triphone_passes: 6}
network: {width: 96, layers: 4, epochs: 2, sequence: 0, teams: REPLICAS}
calibration: {trials: 100, longest_list: 100, speakers: 0.02}
"""
EVERY = 8


def network_stage(command):
    """The seconds between its first and its last report, scaled to the whole, and the last cross entropy."""
    reports = []
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        for line in run.stderr:
            if found := re.match(r"network, (\d+)% done: cross entropy (\S+)", line):
                reports.append((time.perf_counter(), int(found[1]) / 100, found[2]))
    assert run.returncode == 0
    (start, first, _), (end, last, loss) = reports[0], reports[-1]
    return (end - start) / (last - first), loss


def main():
    speech = common.parser(__doc__).parse_args().speech
    rows = common.trials(speech, "../train", "read")[::EVERY]
    hours = sum(row["duration"] for row in rows) / 3600
    common.print_header(f"replicas, on {hours:.1f} hours", "cores", "seconds", "cross entropy")
    with tempfile.TemporaryDirectory() as name:
        manifest, recipe = common.write_manifest(Path(name, "m.jsonl"), rows), Path(name, "recipe.yaml")
        for replicas, jobs in ((1, 2), (2, 2), (2, 1)):
            recipe.write_text(RECIPE.replace("REPLICAS", str(replicas)))
            for cached in Path(name, "work").glob("network*"):
                cached.unlink()
            flags = "--config", recipe, "--jobs", jobs, "--work", Path(name, "work"), "--output", Path(name, "m")
            common.print_row(replicas, jobs, *network_stage(common.sayso("train", manifest, *flags, "--force")))


if __name__ == "__main__":
    main()
