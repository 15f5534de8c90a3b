"""What a name or the first bytes say about a recording."""

from pathlib import Path
from typing import Any, NamedTuple

HEADER_BYTES = 4096
MARK_BYTES = 12
_WITH_HEADERS = ".wav .wave .flac .ogg .oga .opus .mp3 .aif .aiff .aifc .au .caf .sph .w64 .rf64 .m4a .aac .webm .wma"
_OF_UNKNOWN_RATE = (".raw", ".pcm")
_MARKS = (b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"OggS", b"FORM", b"ID3", b".snd", b"NIST_1A", b"caff")
_READ_IN_ORDER = (b"RIFF", b"fLaC", b".snd")

# Asterisk's files have no header: the ending gives the coding and the rate.
_LINEAR_RATES = {"": 8000, "12": 12000, "16": 16000, "24": 24000, "32": 32000, "44": 44100, "48": 48000, "96": 96000}
_HEADERLESS = {
    ".gsm": ("GSM610", 8000),
    ".slin": ("PCM_16", 8000),
    **dict.fromkeys((".ulaw", ".ul", ".ulw", ".mu"), ("ULAW", 8000)),
    **dict.fromkeys((".alaw", ".al", ".alw"), ("ALAW", 8000)),
    **{f".sln{mark}": ("PCM_16", rate) for mark, rate in (_LINEAR_RATES | {"192": 192000}).items()},
}
_SUFFIXES = {*_WITH_HEADERS.split(), *_OF_UNKNOWN_RATE, *_HEADERLESS}

_CHUNK_HEADER = 8  # a name and a size, of four bytes each
_LARGEST_SIZE = 2**32 - 1
_UNKNOWN_SIZES = (0, 2**31 - 1, 2**31, 0x7FFFF000)  # what recorders write until they know better
_PCM_16_MONO = b"\x01\x00\x01\x00"


class WavData(NamedTuple):
    """Where a WAV file's samples lie, and their rate if they can be taken as they are."""

    start: int  # of the samples
    size: int
    pcm_16_mono_rate: int | None


def is_audio(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def has_header(start: bytes) -> bool:
    return start.startswith(_MARKS)


def is_read_in_order(start: bytes) -> bool:
    """Whether its decoder can do without the end of the file."""
    return start.startswith(_READ_IN_ORDER)


def headerless_settings(name: str, start: bytes) -> dict[str, Any]:
    """What `soundfile` must be told. A header always has the last word."""
    suffix = Path(name).suffix.lower()
    if has_header(start) or suffix not in _HEADERLESS:
        return {}
    subtype, rate = _HEADERLESS[suffix]
    endian = "LITTLE" if subtype == "PCM_16" else "FILE"
    return {"format": "RAW", "subtype": subtype, "samplerate": rate, "channels": 1, "endian": endian}


def wav_data(start: bytes) -> WavData | None:
    """Where a WAV's samples lie. None unless it is a WAV whose samples begin within `start`."""
    at, rate = MARK_BYTES, None
    while start.startswith(b"RIFF") and at + _CHUNK_HEADER <= len(start):
        name, size = start[at : at + 4], int.from_bytes(start[at + 4 : at + 8], "little")
        at += _CHUNK_HEADER
        if name == b"data":
            return WavData(at, size, rate)
        if name == b"fmt " and start[at : at + 4] == _PCM_16_MONO and start[at + 14 : at + 15] == b"\x10":
            rate = int.from_bytes(start[at + 4 : at + 8], "little")
        at += size + size % 2
    return None


def with_true_sizes(start: bytes, length: int) -> bytes:
    """The samples of a WAV whose header was never finished run to the end of the file."""
    data = wav_data(start)
    if not data or data.size not in _UNKNOWN_SIZES:
        return start
    whole, samples = (min(length - offset, _LARGEST_SIZE).to_bytes(4, "little") for offset in (8, data.start))
    return start[:4] + whole + start[8 : data.start - 4] + samples + start[data.start :]


def diagnose(name: str, start: bytes, message: str) -> str:
    if not start:
        return "the file is empty"
    if start[4:8] == b"ftyp" or start.startswith(b"\x1aE\xdf\xa3"):
        return "no decoder for M4A, MP4 or WebM; convert it first, as with `ffmpeg -i FILE clip.wav`"
    if start.isascii() and b"\0" not in start:
        return "this is text, not audio"
    if name.lower().endswith(_OF_UNKNOWN_RATE):
        return "it has no header to give its rate; name it .sln (8 kHz) or .sln16, or use `sayso listen - --rate HZ`"
    return f"cannot be read as audio: {message.rstrip('.')}"
