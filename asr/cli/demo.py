import sys
from pathlib import Path

import click

from asr import resources
from asr.cli.common import PATH, note, open_for_list, result_line
from asr.cli.serve import serve
from asr.errors import SaysoError

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 2700


@click.command("demo")
@click.option("--web", is_flag=True, help="Open a page on which to try it with your own voice.")
@click.option("--output", type=PATH, metavar="DIR", help="Copy the clips there, for the manual's examples.")
def command(web: bool, output: Path | None) -> None:
    """Recognize a few bundled clips of synthetic speech.

    \b
    Example:
      sayso demo --web
    """
    if output:
        _copy_clips(output)
    if web:
        import webbrowser

        serve([f"ws://{_LOOPBACK}:{_free_port()}"], show_page=webbrowser.open)
    if not (web or output):
        _recognize_clips()


def _copy_clips(output: Path) -> None:
    from asr.atomic import replacing
    from asr.files import visible_files

    clips = [file for file in visible_files(resources.DEMO) if file.suffix not in (".py", ".pyc")]
    copies = {output / file.relative_to(resources.DEMO): file.read_bytes() for file in clips}
    for path, content in copies.items():
        if path.exists() and path.read_bytes() != content:
            raise SaysoError(f"{path}: exists, with other content; choose another --output")
    for path, content in copies.items():
        with replacing(path) as scratch:
            scratch.write_bytes(content)
    note(f"the clips are in {output}; they are synthetic speech")


def _recognize_clips() -> None:
    from asr.corpora.manifests import read_manifest
    from asr.grammar.list_file import read_word_list
    from asr.recognizer import Recognizer

    recognizer = open_for_list(Recognizer, resources.DEMO / "words.txt", ())
    entries = read_word_list(resources.DEMO / "words.txt")
    click.echo(f"The list: {', '.join(entries)}\nThe clips are synthetic speech (Piper, LJ Speech voice).\n")
    mistakes = 0
    for clip in read_manifest(resources.DEMO / "clips.jsonl"):
        result = recognizer.recognize(clip.audio)
        said = f'"{clip.text}"' if clip.text else "(noise)"
        click.echo(result_line(str(clip.audio), result, as_json=False, label=f"{said:24} ->"))
        mistakes += result.text != (clip.text if clip.text in entries else None)
    click.echo("\nTry your own: sayso recognize --words list.txt clip.wav")
    sys.exit(int(mistakes > 0))


def _free_port() -> int:
    """The usual one if it can, since a browser remembers for each port that the microphone was allowed."""
    import socket

    try:
        socket.create_server((_LOOPBACK, _USUAL_PORT)).close()
    except OSError:
        return 0
    return _USUAL_PORT
