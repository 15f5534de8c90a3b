"""The `sayso` command. Each subcommand loads, calls the library and prints; heavy imports wait until needed."""

import atexit
import gc
import os
import sys

import click

from asr.cli import (
    adapt,
    align,
    demo,
    enrol,
    experiment,
    explain,
    grammar,
    listen,
    prepare,
    readings,
    recognize,
    serve,
    train,
    tune,
)
from asr.cli.common import note
from asr.cli.stopping import stop_by_exception
from asr.errors import SaysoError
from asr.notices import listening


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="sayso")
@click.pass_context
def sayso(context: click.Context) -> None:
    """Hears which entry of a word list or grammar was spoken, or says that none was.

    \b
    Example:
      sayso recognize --words commands.txt clip.wav
    """
    context.with_resource(listening(note))


for _module in (
    demo,
    recognize,
    listen,
    serve,
    grammar,
    readings,
    explain,
    tune,
    enrol,
    train,
    adapt,
    align,
    prepare,
    experiment,
):
    sayso.add_command(_module.command)


def main() -> None:
    # On products this small, BLAS threads only spin. This must come before NumPy loads.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Importing numba makes very many objects that never die. Searching them for cycles costs a tenth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    stop_by_exception()
    try:
        sayso()
    except SaysoError as error:
        note(str(error))
        sys.exit(2)
    except OSError as error:
        note(f"{error.filename or 'input or output'}: {error.strerror or error}")
        sys.exit(2)
