"""Small made copies of public corpora, laid out as their makers publish them. The recordings are noise."""

import json
import zlib

import numpy as np
import soundfile

COMMAND_WORDS = ("yes", "no", "on", "off", "zero", "marvin")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def sound(path, seconds=0.1, rate=16000):
    path.parent.mkdir(parents=True, exist_ok=True)
    noise = np.random.default_rng(zlib.crc32(path.as_posix().encode())).normal(0, 0.1, round(seconds * rate))
    soundfile.write(path, noise, rate)


def an4(root):
    for part, folder, speakers in (("train", "an4_clstk", ["fash", "mwhw"]), ("test", "an4test_clstk", ["fcaw"])):
        names = [f"{folder}/{speaker}/an{number}-{speaker}-b" for speaker in speakers for number in (251, 252)]
        texts = ["<s> YES </s>" if part == "train" else "RUBOUT G M(2)"] * len(names)
        write(root / f"etc/an4_{part}.fileids", "".join(f"{name}\n" for name in names))
        lines = (f"{text} ({name.rpartition('/')[2]})\n" for text, name in zip(texts, names, strict=True))
        write(root / f"etc/an4_{part}.transcription", "".join(lines))
        for name in names:
            sound(root / f"wav/{name}.wav")
    write(root / "etc/an4.dic", "YES Y EH S\n")


def fsdd(root):
    for name in (f"{digit}_{who}_{take}" for digit in (0, 9) for who in ("jackson", "theo") for take in (0, 19, 20)):
        sound(root / f"recordings/{name}.wav", rate=8000)


def speech_commands(root):
    for word in COMMAND_WORDS:
        for name in (f"{speaker}_nohash_{take}" for speaker in ("aa", "bb", "cc", "dd") for take in (0, 1)):
            sound(root / f"{word}/{name}.wav")
    for listing, speaker in (("validation", "aa"), ("testing", "bb")):
        names = (f"{word}/{speaker}_nohash_{take}.wav\n" for word in COMMAND_WORDS for take in (0, 1))
        write(root / f"{listing}_list.txt", "".join(names))
    sound(root / "_background_noise_/pink_noise.wav", 27.5)
    write(root / "_background_noise_/README.md", "")


def librispeech(root):
    for part, reader in (("train-clean-100", 19), ("train-clean-100", 26), ("dev-clean", 84)):
        folder, keys = root / f"LibriSpeech/{part}/{reader}/198", [f"{reader}-198-{n:04}" for n in range(36)]
        write(
            folder / f"{reader}-198.trans.txt", "".join(f"{key} {'GO ' * (40 - n)}ON\n" for n, key in enumerate(keys))
        )
        for key in keys:
            sound(folder / f"{key}.flac", 0.01)


def common_voice(root):
    header = "client_id\tpath\tsentence\tup_votes\n"
    rows = [f'{number // 2:x>64}\tcommon_voice_en_{number}.mp3\t"Go," she said.\t2\n' for number in range(12)]
    rows = [f"{number // 2}{row}" for number, row in enumerate(rows)]
    for name, own in (("validated", rows), ("dev", rows[:6]), ("test", rows[6:])):
        write(root / f"en/{name}.tsv", header + "".join(own))
    for number in range(12):
        sound(root / f"en/clips/common_voice_en_{number}.mp3", 0.3, 32000)


def speechocean762(root):
    texts = ["WE CALL IT BEAR", "IT WAS GOOD", "ZERO THREE FIVE", "HE LIKES TEA"]
    for part, speakers in (("train", ["0001"]), ("test", ["0003", "0024"])):
        keys = [(f"0{speaker}00{number}", speaker, text) for speaker in speakers for number, text in enumerate(texts)]
        write(root / part / "wav.scp", "".join(f"{key}\tWAVE/SPEAKER{who}/{key}.WAV\n" for key, who, _ in keys))
        write(root / part / "text", "".join(f"{key}\t{text}\n" for key, _, text in keys))
        write(root / part / "utt2spk", "".join(f"{key} {who}\n" for key, who, _ in keys))
        for key, who, _ in keys:
            sound(root / f"WAVE/SPEAKER{who}/{key}.WAV")


def wake_words(root):
    for folder, ending in (("alexa", "flac"), ("smart mirror", "wav"), ("snowboy", "wav")):
        for number in range(4):
            sound(root / f"audio/{folder}/{number}.{ending}")


def speech_to_intent(root):
    orders = [
        {"coffeeDrink": "latte", "size": "small", "sugarAmount": " brown sugar"},
        {"coffeeDrink": "mocha", "roast": "dark roast", "numberOfShots": "double shot", "milkAmount": "cream"},
    ]
    labels = {f"f{number}.wav": {"intent": "orderDrink", "slots": slots} for number, slots in enumerate(orders)}
    write(root / "data/label/label.json", json.dumps(labels))
    for name in labels:
        sound(root / "data/speech/clean" / name)
        sound(root / "data/speech/kitchen_6db" / name, 0.2)
    sound(root / "data/noise/kitchen.wav", 1)


def wikimedia(root):
    for word in ("ability", "your", "there", "cat"):
        sound(root / f"En-us-{word}.ogg")
        sound(root / f"LL-Q1860 (eng)-Some One-{word}.wav")


def esc_10(root):
    for fold in range(1, 6):
        sound(root / f"001 - Dog bark/{fold}-100032-A.ogg")


def noise(root):
    sound(root / "home/fan.wav")


def audio_cmn(root):
    for word in ("问候", "缺陷", "一身", "孤独", "女儿", "一生", "医生", "一下子", "丈"):
        sound(root / f"18k-abr/hsk/cmn-{word}.mp3", rate=22050)
        sound(root / f"96k/hsk/cmn-{word}.mp3", 0.4, 22050)


def arabic_commands(root):
    for part, speaker in (("train", 1), ("test", 2), ("val", 3)):
        names = [f"dataset/{word}/{speaker:08}_NO_{take:02}.wav" for word in ("up", "zoom in") for take in (1, 2, 3)]
        write(root / f"{part}.csv", "file,class\n" + "".join(f"{name},{name.split('/')[1]}\n" for name in names))
        for name in names:
            sound(root / name)
    sound(root / "background_noise/boiler.wav")


def make(name, folder):
    """The copy of that corpus, in a top folder as an archive has one."""
    globals()[name.replace("-", "_")](folder / "corpus-master")
    return folder
