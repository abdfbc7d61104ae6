"""The words that name a role, in three tiers, and the one way to cut a name into words.

1. Keys. A whole heading or metadata key, such as `subject_id`, says what its values are.
2. Words in a column's name. One of them, such as `force` in `Grip force`, gives the column a role.
3. Words in a file's name. `grip3` and `S1` announce a class and a subject, but a column that is
   named `grip` or `S` may be a signal. These words are in name_words.yaml.

A pattern is a regular expression for lower-case text without accents.
"""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

Role = Literal["emg", "clock", "counter", "label", "repetition", "trigger", "auxiliary"]

# Tier 1. Where a table has several of a role's keys, the first one counts.
KEYS = {
    "file": ("path", "file", "filename", "file_name", "filepath", "file_path"),
    "subject": (
        "subject", "participant", "participant_id", "subject_id", "subj", "sub", "user", "person",
    ),
    "session": ("session",),
    "label": ("label", "class", "gesture", "movement", "target"),
    "repetition": ("repetition", "rep", "trial"),
}  # fmt: skip
# In a table of events, BIDS's heading comes first. The weaker keys count only if no other is there.
EVENT_LABEL_KEYS = ("trial_type", "label", "labels", "class", "gesture", "movement")
EVENT_REPETITION_KEYS = ("repetition", "rep")  # there, `trial` may count the events of all classes
WEAK_LABEL_KEYS = ("event", "type", "description", "name", "annotation", "value", "code", "y")
LABEL_ARRAY = rf"y|({'|'.join(KEYS['label'])})(e?s)?|trial_?(info|labels?|types?)"
RATE = r"fs|s?rate|sfreq|fsamp(?:le)?|samp(?:le|ling)?[ _]?(?:rate|freq|frequency)"
# These name the rate only inside a recording. In a list of files, they may name a condition.
OWN_RATE = rf"{RATE}|sr|freq|frequency"
IN_HERTZ = r"(?:_?(?:in_?)?(?:hz|hertz))?"
INTERVAL = r"dt|isi|interval|sampl(e|ing)_?(interval|period)|wf_increment"
TIME = (
    r"(.*[ _.])?(time ?(stamps?|series)?|times|zeit|temps|tiempo|tempo|tijd|czas|время|時間|时间)"
    r"|t|ts|datetime|elapsed"
)
SECONDS_PER = {
    "s": 1.0, "sec": 1.0, "secs": 1.0, "second": 1.0, "seconds": 1.0,
    "ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "millisec": 1e-3, "milliseconds": 1e-3,
    "us": 1e-6, "μs": 1e-6, "usec": 1e-6, "micros": 1e-6, "microseconds": 1e-6,
    "ns": 1e-9, "nanos": 1e-9, "nanoseconds": 1e-9,
}  # fmt: skip
_SECONDS, _SAMPLES = "|".join(SECONDS_PER), "samples?|index|idx|frames?"
# The headings of times in a table of events, such as `onset`, `t_start` or `stop_in_ms`.
EVENT_TIMES = {
    edge: rf"(?:t_?|time_)?(?:{words})(?:_?time)?(?:_?(?:in_)?(?P<unit>{_SAMPLES}|{_SECONDS}))?"
    for edge, words in {
        "start": "start|onset|begin|from|first",
        "stop": "stop|end|offset|finish|to|last",
        "duration": "duration|length|dur",
        "time": f"time|timestamp|t|latency|(?={_SAMPLES})",
    }.items()
}
# In a manifest, every other heading is a condition, so it has few headings of its own.
MANIFEST_TIMES = {
    edge: rf"(?:{words})(?:_?time)?(?:_(?:in_)?(?P<unit>samples?|{_SECONDS}))?"
    for edge, words in {"start": "start|onset", "stop": "stop|end", "duration": "duration"}.items()
}
MANIFEST_RATE_KEYS = ("rate", "rate_hz", "fs", "sampling_rate", "sample_rate", "sampling_frequency")
EVENT_COLUMN = r"markers?|events?|activity"
# Words that add nothing to a key: `subject_id` and `class_name` say what `subject` and `class` say.
_FILLERS = {"id", "ids", "name", "names", "no", "nr", "num", "number", "code", "index", "idx"}
_SHORTEST_KEY = 4

# Tier 2.
# These settle it, even beside a muscle's name: `Soleus force`, `EMG time`.
NEVER_EMG: dict[Role, str] = {
    "clock": r"time|timestamps?|zeitstempel|horodatage|时间戳",
    "repetition": r"(re)?repetitions?|wiederholung|repeticion|repeticao|ripetizione|herhaling"
    r"|powtorzenie|повтор(ение)?|重复",
    "label": r"(re)?labels?|class|classes|gestures?|(re)?stimulus|targets?|klasse|classe|clase"
    r"|klasa|sinif|sınıf|gest[eo]|etiqueta|etiquette|etichetta|etykieta|etiket|rotulo"
    r"|класс|метка|жест|标签|类别|手势|ラヘル",
    "trigger": r"(foot)?switch|[lr]?fsw|[lr]fs|trig|triggers?|sync|ttl|markers?|events?|status"
    r"|annotations?|button|ausloser|ereignis|evenement|evento|marqueur|marcador",
    "auxiliary": r"(acc|accel|gyro?|mag)[xyz]?|accelerometer|acceleration|gyroscope|magnetometer"
    r"|quat(ernion)?|euler|forces?|moments?|torque|angles?|gonio(meter)?|velocity|pressure|glove"
    r"|grf|cop[xyz]?|dynamometer|loadcell|ecg|ekg|eeg|eog|eda|gsr|ppg|respiration|battery|v?batt?"
    r"|temperature?|impedance|progress|rssi|checksum|crc|kraft|winkel|beschleunigung|batteri[ea]"
    r"|bateria|fuerza|forza|forca|angulo|angolo|aceleracion|aceleracao|accelerazione"
    r"|ac+eleromet(ro|re)|giroscopio|temperatura|сила|угол|加速度",
}
# These give way to `EMG` or a muscle's name: `Trigno IMU EMG`, `Subject 1 biceps`.
SELDOM_EMG: dict[Role, str] = {
    "repetition": r"trials?|reps?|versuch|durchgang|essai|ensayo|intento|tentativa",
    "label": r"exercise|movement|motion|activity|act|action|task|category|cue|pose|prompt|stim"
    r"|bewegung|mouvement|movimi?ento|categori[ae]|kategorie|движение|动作",
    "auxiliary": r"subjects?|participant|session|condition|group|phase|state|date|age|sex|gender"
    r"|height|weight|comments?|notes?|proband|sujet|sujeto|soggetto|sujeito|datum|fecha"
    r"|imu|roll|pitch|yaw|orientation|axis|position|speed|fp|plate|platform|[fmp][xyz]|digital",
    "counter": r"id|index|idx|row|unnamed|frames?|subframe|samples?|counter|count|cnt|seq|nseq"
    r"|sequence|packet|package|zahler|zaehler|compteur|contador|contatore|indice|muestra|amostra"
    r"|echantillon|campione|номер|序号",
}
SPARE_INPUT = r"aux(iliary)?|analog(ue)?|other|misc"
EMG = r"([lrsi]|hds?|raw)?emg|emg[a-z]+|em|exg|myoware|эмг|肌电|筋電"
# Beside a word for the label, these count its takes, as in `gestureCounter`.
COUNTING = r"counter|count|rep|trial"
# Beside a number, these name one of a device's channels.
CHANNEL = (
    r"ch|chan|channel|sensor|electrode|muscle|canal|kanal|electrodo|eletrodo|elettrodo|elektrode"
)
# These name a column that is computed from another.
DERIVED = (
    r"filtered|filt|filter|processed|clean|normali[sz]ed|norm|rectified|envelope|env|smooth(ed)?"
    r"|rms|mav|avg|average|mean|threshold|baseline|filtrad[oa]|envolvente|bpf|bandpass|hpf"
    r"|highpass|lpf|lowpass|notch(ed)?|denoised"
)
# These may also stand for a muscle: the abdominals, a rectus, or initials.
DERIVED_OR_MUSCLE = r"abs|rect|bp|hp|lp"


def words_of(text: str) -> list[str]:
    """The words of a name, in lower case and without accents: `RTibAnt_2` has r, tib, ant and 2."""
    capitals = r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})"
    return re.findall(r"[^\W\d_]+|\d+", re.sub(capitals, " ", _without_accents(text)).casefold())


def matches_any(pattern: str, words: list[str]) -> bool:
    return any(map(re.compile(pattern).fullmatch, words))


def role_among(patterns: dict[Role, str], words: list[str]) -> Role | None:
    """The first role whose pattern matches one of the words."""
    found = (role for role, pattern in patterns.items() if matches_any(pattern, words))
    return next(found, None)


def role_in_name(word: str) -> str | None:
    """The role that a word in a file's name, such as `subject` or `S`, gives to what follows it."""
    return _name_words().get(_without_accents(word.casefold()))


@lru_cache(maxsize=4096)
def role_of_key(heading: str) -> str | None:
    """What a heading or a metadata key gives: subject, session, label, repetition, file or rate."""
    words = words_of(heading)
    telling = [word for word in words if word not in _FILLERS]
    for key in ("_".join(words), "_".join(telling)):
        if role := next((role for role, keys in KEYS.items() if key in keys), None):
            return role
    if re.fullmatch(rf"(emg_)?({RATE}){IN_HERTZ}", key):
        return "rate"
    if key in EVENT_LABEL_KEYS:
        return "label"
    if len(telling) != 1:
        return None
    in_column = role_among(NEVER_EMG, telling) or role_among(SELDOM_EMG, telling)
    if in_column in ("label", "repetition"):
        return in_column
    # No muscle or sensor is named like a person or a day, so here the third tier is safe.
    in_name = role_in_name(key) if len(key) >= _SHORTEST_KEY or key != "_".join(words) else None
    return in_name if in_name in ("subject", "session") else None


def _without_accents(text: str) -> str:
    if text.isascii():
        return text
    parts = unicodedata.normalize("NFKD", text)
    return "".join(part for part in parts if not unicodedata.combining(part))


@cache
def _name_words() -> dict[str, str]:
    import yaml

    lists = yaml.safe_load(Path(__file__).with_name("name_words.yaml").read_text("utf-8"))
    return {
        word: role
        for role, words in reversed(lists.items())
        for word in _without_accents(words.casefold()).split()
    }
