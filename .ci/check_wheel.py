"""Build the wheel from the source archive, install it afresh, and run the demo from elsewhere with no home folder."""

import os
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder], check=True, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packages = {name.partition("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    if packages != {"asr", "confidence"}:
        sys.exit(f"the wheel installs {sorted(packages)}")
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "pip", "install", "-q", "--no-compile", wheel], check=True)
    homeless = {**os.environ, "HOME": os.devnull}
    subprocess.run([scripts / "sayso", "demo"], check=True, cwd=folder, env=homeless)
