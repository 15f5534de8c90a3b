import sys

import click

from asr import resources
from asr.cli.common import open_for_list, result_line
from asr.cli.serve import serve

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 2700


@click.command("demo")
@click.option("--web", is_flag=True, help="Open a page on which to try it with your own voice.")
def command(web: bool) -> None:
    """Recognize a few bundled clips of synthetic speech.

    \b
    Example:
      sayso demo --web
    """
    if web:
        import webbrowser

        serve([f"ws://{_LOOPBACK}:{_free_port()}"], show_page=webbrowser.open)
        return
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
