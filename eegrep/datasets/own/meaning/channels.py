"""What a channel is: EEG or not, from which electrodes, and in what unit."""

import re
from functools import lru_cache

from eegrep.datasets.own.meaning.labels import plain, words

MICROVOLTS = "µV"
MICROVOLTS_IN = {"uv": 1.0, "mv": 1e3, "v": 1e6, "nv": 1e-3}
NO_UNIT = ("", "n/a", "na", "none", "?", "-", "a.u.", "au", "unknown")
OTHER_UNITS = ("%", "bpm", "mmhg", "cmh2o", "degc", "°c", "g", "ohm", "kohm", "boolean", "l/min", "m/s2")
ELECTRODE = re.compile(
    r"(FP|AF|F|FT|FC|T|C|TP|CP|P|PO|O|I|N|SP)(Z|[1-9]|10)|[AM][12]|C[34]P"
    r"|(AF[FP]|FF[CT]|FCC|FTT|CCP|TTP|CPP|TPP|PPO|POO|OI)(Z|\d+H?)"
)
CONTACT = re.compile(r"(?!X|EXG|POL)[A-Z]{1,5}'? ?\d+")  # of an implanted electrode; X1 is a spare input
NEWER_NAME = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
COMMON_REFERENCES = (
    "",
    "REF",
    "LE",
    "AR",
    "AV",
    "AVG",
    "CAR",
    "RE",
    "RF",
    "A1A2",
    "A12",
    "M1M2",
    "CS2",
    "G2",
    "ORG",
)
EARS = ("A1", "A2", "M1", "M2")
EEG_TYPES = ("eeg", "seeg", "ecog", "dbs", "ieeg")  # as BIDS and MNE name them
NOT_EEG = re.compile(
    r"\w?e[ck]g\w?|\w?eog\w?|\w?emg\w?|loc|roc|chin|leg|eye|resp\w*|\w*flow|thor\w*|abdo?\w*|chest|snor\w*|nasal"
    r"|spo|sao|osat|sat|etco|co|hr|pr|heart\w*|pulse\w*|pleth\w*|ppg|temp\w*|gsr|eda|position|body"
    r"|trig\w*|status|sti|stim\w*|mark\w*|mk|events?|photic|dc|vns|ibi|bursts|suppr|aux|analog|digital|other"
    r"|acc\w*|gyro\w*|mov|batt\w*|cq|quality|hsi|imp|impedance|interpolated|attention|meditation"
    r"|delta|theta|alpha|beta|gamma|pow"
)
# Only as a whole name: LAT is a leg, but LAT1 an implanted contact.
SLEEP_AND_HEART_LEADS = re.compile(r"I{1,3}|AV[RLF]|MLII|[LR]AT|PTAF|CPAP|THERM\w*|MIC|SOUND|SUM|CANNULA")


@lru_cache(2**12)
def electrodes(name: str) -> tuple[str, str]:
    """Return a channel's electrode and its reference, which is "" if the name has none.

    >>> electrodes("EEG Fp1-REF"), electrodes("T3..."), electrodes("T8-P8-0")
    (('FP1', 'REF'), ('T3', ''), ('T8', 'P8'))
    """
    bare = re.sub(r"\s*[(\[].*[)\]]$", "", plain(name).upper())
    parts = [re.sub(r"^(EEG|POL|RAW)[ _.:]*(?=\w)", "", each.strip(" .")) for each in bare.split("-")]
    parts = parts[1:] if parts[0] == "EEG" and parts[1:] else parts
    if len(parts) == 1:
        parts = re.split(r"[ _:]+(?=(?:REF|LE|AVG)$)", parts[0])
    first, second, *_ = *parts, ""
    return first, second


def site(name: str) -> tuple[str, str]:
    """Return the electrodes by their newer names, without a reference that all channels share."""
    first, second = (NEWER_NAME.get(each, each) for each in electrodes(name))
    return first, "" if second in COMMON_REFERENCES else second


def as_named_in(electrode: str, names: list[str]) -> str:
    """Return T7 for T3, or the reverse, if only that is there. A set with both has contacts, not places."""
    there = {each for name in names for each in electrodes(name)}
    other = (NEWER_NAME | {new: old for old, new in NEWER_NAME.items()}).get(electrode)
    are_contacts = any({old, new} <= there for old, new in NEWER_NAME.items())
    return other if other in there and electrode not in there and not are_contacts else electrode


@lru_cache(2**12)
def is_eeg(name: str, unit: str = "") -> bool | None:
    """Tell whether a channel is EEG; None if neither name nor unit says."""
    if plain(unit).lower() in OTHER_UNITS:
        return False
    electrode, reference = electrodes(name)
    if ELECTRODE.fullmatch(electrode):
        return True
    is_eye = electrode in ("E1", "E2") and reference in (*EARS, "FPZ")  # else they are of a dense net
    if is_eye or SLEEP_AND_HEART_LEADS.fullmatch(electrode):
        return False
    if electrode.startswith("$"):  # Nihon Kohden's marks of the reference
        return False
    if re.fullmatch(r"(HR|PR|SAT|CO)\d+", electrode) and electrode != "CO2":  # also names of implanted ones
        return None
    parts = words(name) + words(name.lower())  # SpO2 is one word, AccelX two
    return False if any(map(NOT_EEG.fullmatch, parts)) else None


def by_type(kind: str, is_bad: bool) -> bool | None:
    """Judge by the type that BIDS or MNE gives. "eeg" proves nothing: converters call every channel so."""
    if is_bad or kind.lower() not in (*EEG_TYPES, "n/a"):
        return False
    return None if kind.lower() in ("eeg", "n/a") else True


def is_contact(name: str) -> bool:
    """Tell whether a name is like those of implanted electrodes: letters, then a number."""
    return CONTACT.fullmatch(electrodes(name)[0]) is not None


def is_unused(name: str) -> bool:
    """Recorders fill unused slots with channels named "-"."""
    return not name.strip("-. ") or re.fullmatch(r"[-.]+\d", name) is not None


@lru_cache(2**8)
def microvolts_in(unit: str) -> float | None:
    """Return the microvolts in one unit; None if it is no voltage.

    >>> [microvolts_in(each) for each in ("uV", "µV", "millivolts", "%")]
    [1.0, 1.0, 1000.0, None]
    """
    text = plain(unit.replace("\x83\xca", "u").replace("Âµ", "u").replace("Î¼", "u")).lower()  # µ, miscoded
    for long, short in {"μ": "u", "micro": "u", "milli": "m", "nano": "n", "volts": "v", "volt": "v"}.items():
        text = text.replace(long, short)
    return MICROVOLTS_IN.get(text.replace(" ", ""))


def unit_in(heading: str) -> str:
    """Return the voltage in a heading such as "Cz (mV)" or "eeg_uV", or ""."""
    found = re.search(r"[(\[]\s*(\w+)\s*[)\]]$|[ _](\wV)$", heading)
    unit = (found[1] or found[2]) if found else ""
    return unit if microvolts_in(unit) else ""
