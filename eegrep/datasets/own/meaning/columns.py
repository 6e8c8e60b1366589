"""What a column of a table is, or a variable of a MATLAB file."""

import re
from collections import Counter

import numpy as np

from eegrep.checks import AnyArray
from eegrep.datasets.own.meaning.channels import is_contact, is_eeg
from eegrep.datasets.own.meaning.labels import words

TIME_HEADER = re.compile(
    r"(t|\w*times?|\w*timestamps?|ts|seconds?|secs?|ms|millis\w*|micros\w*|clock|elapsed|date|utc|unix|zeit"
    r"|tiempo|temps|زمان)($|[ _(\[])",
    re.IGNORECASE,
)
COUNTER_WORDS = {"index", "idx", "counter", "packet", "package", "seq", "sequence", "frame", "nr"}
LABEL_HEADERS = ("label", "class", "y", "target")
LABEL_WORDS = {"label", "labels", "class", "classes", "target", "seizure", "sz", "ictal", "برچسب", "کلاس"}
STATE_WORDS = {"diagnosis", "epilepsy", "state", "outcome", "category", "stage", "condition", "annotation"}
GROUP_HEADERS = ("patient", "subject", "group")
PERSON_WORDS = {"patient", "subject", "participant", "person", "subj", "sub", "pat", "pid", "case", "بیمار"}
ID_WORDS = {"id", "no", "nr", "num", "number", "code", "name", "index", "idx"}
NAME_HEADER = re.compile(r"(|id|index|name|segment|unnamed.*)", re.IGNORECASE)
RECORD_WORDS = {"record", "recording", "file", "filename", "session"}
REMARK_WORDS = {"note", "notes", "remark", "remarks", "comment", "comments"}
RATE_VARIABLES = ("fs", "srate", "sfreq", "sampling_rate", "sampling_frequency", "sample_rate", "fsample")
FACT_WORDS = {
    "id", "age", "sex", "gender", "weight", "height", "epoch", "trial", "run", "fold", "split", "hospital",
    "site", "سن",
}  # fmt: skip
CHANNEL_FAMILY = re.compile(r"(e[ex]g[ _.]?)?(ch|chan|channel|electrode)[ _.]?#.*|eeg[ _.]?#.*|e#")
JUDGED_SAMPLES = 20_000
MARKER_LEVELS = 4  # a marker has fewer
MOST_CHANNELS = 64
FEWEST_LEVELS = 16  # of a signal
SIGNAL_VARIABLES = ("data", "eeg", "ieeg", "signal", "signals", "trial")
GAIN_VARIABLES = ("gain", "gains", "scale", "scaling", "scale_factor", "scalefactor", "resolution", "lsb")
NAME_VARIABLES = ("channels", "channel", "label", "labels", "chanlocs", "ch_names", "channel_names")
SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "usecs", "micros", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nsecs", "nanosec", "nanosecond", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
LETTER_UNITS = {"m": 60.0}  # only beside other parts of a clock

# In a table of events.
EVENT_HEADERS = ("trial_type", "eventtype", "event_type", "event", "label", "type", "description", "value")
EVENT_TIMES = {
    "duration": {"duration", "dur", "length"},
    "end": {"end", "stop", "offset", "finish"},
    "onset": {"onset", "start", "begin"},
}
TYPE_WORDS = {"type", "event", "code", "kind", "marker", "trigger", "annotation", "category", *LABEL_WORDS}
NO_TYPE_WORDS = {
    "channel", "channels", "electrode", "confidence", "annotator", "rater", "reviewer", "sample", "samples",
    "side", "lobe", "location", "localization", "localisation", "lateralization", "lateralisation",
    "vigilance", "zone", "idx", "index", "epoch", "frame", "window",
}  # fmt: skip


def role(heading: str) -> str | None:
    """Return "patient", "time", "counter", "label", "record", "name", "remarks", "fact", or None.

    >>> [role(each) for each in ("Patient ID", "patient_age", "Sample Index", "Time (s)", "T3")]
    ['patient', 'fact', 'counter', 'time', None]
    """
    parts = words(heading)
    found, joined = set(parts), "_".join(parts)
    stem = re.sub(r"_?(" + "|".join(ID_WORDS) + ")$", "", joined)
    if stem in PERSON_WORDS or joined in (*GROUP_HEADERS, "pid"):
        return "patient"
    if stem in RECORD_WORDS:
        return "record"
    if TIME_HEADER.match(joined) and not re.fullmatch(r"t_\d.*", joined):  # T3 is an electrode
        return "time"
    if found & COUNTER_WORDS or (stem == "sample" and joined != stem):
        return "counter"
    if names_the_label(heading) or found & STATE_WORDS or re.fullmatch(r"y_[^\d].*", joined):
        return "label"
    if NAME_HEADER.fullmatch(heading):
        return "name"
    if found & REMARK_WORDS:
        return "remarks"
    return "fact" if found & FACT_WORDS or is_rate(heading) else None


def names_the_label(heading: str) -> bool:
    """Tell a heading that surely gives the class from one, such as "state", that only may."""
    return heading.lower() in (*LABEL_HEADERS, "outcome") or bool(LABEL_WORDS & set(words(heading)))


def is_surely_the_patient(heading: str) -> bool:
    """A case may be a seizure, and a group a diagnosis."""
    return role(heading) == "patient" and not {"case", "group"} & set(words(heading))


def wanders(values: AnyArray) -> bool:
    """Tell whether a column moves as a signal does, whatever its heading."""
    known = values[np.isfinite(values)].astype(float)
    if len(np.unique(known)) <= FEWEST_LEVELS or not 0.2 < np.mean(np.diff(known) < 0) < 0.8:
        return False
    return bool(abs(np.corrcoef(known, np.arange(len(known)))[0, 1]) < 0.9)


def role_by_values(values: AnyArray) -> str | None:
    """Return "counter" or "time" for a column that moves as no EEG does; else None."""
    steps = np.diff(values[np.isfinite(values)].astype(float))
    if len(steps) < 2:
        return None
    rises, falls = np.mean(steps > 0), np.mean(steps < 0)
    if np.mean(steps == 1) > 0.8 and np.all(steps % 1 == 0):
        return "counter"
    in_bursts = falls < 0.02 * rises and np.sum(steps > 0) > 15  # several samples share a stamp
    is_even = np.mean(np.abs(steps / (np.median(steps) or 1) - 1) < 0.05) > 0.8  # unlike a drifting signal
    return "time" if rises == 1 or (rises > 0.9 and is_even) or (in_bursts and rises < 0.9) else None


def role_in_record(heading: str, values: AnyArray) -> str | None:
    """Return what a column of a record is, by its heading or else its values; None for a signal."""
    some = values[:JUDGED_SAMPLES]
    named = role(heading) if heading else None
    if named and wanders(some):  # "Trial 1", or the y of a plot
        return None
    if named in (None, "name") and not names_a_channel(heading):
        return role_by_values(some) or ("fact" if named and is_marker(values) else None)
    steps = np.diff(some.astype(float))
    rises, falls = np.mean(steps > 0), np.mean(steps < 0)
    if named == "counter" and (rises < 0.02 or falls > 0.2):  # the index of a trial, or of quality
        return "fact"
    return "fact" if named == "time" and rises < 0.02 and 0 < falls < 0.02 else named  # a reaction time


def is_marker(values: AnyArray) -> bool:
    """Ids, labels and triggers have a few levels, and seldom change."""
    some = values[:: max(len(values) // JUDGED_SAMPLES, 1)]
    some = some[np.isfinite(some)]
    return len(np.unique(some)) < MARKER_LEVELS or bool(len(some) < len(values[:JUDGED_SAMPLES]) / 2)


def is_unlike_eeg(values: AnyArray) -> bool:
    """Tell a file of labels or of times, which may lie among the signals. A flat one is another matter."""
    steps = np.diff(values)
    return bool(steps.any() and ((steps > 0).all() or len(np.unique(values)) < MARKER_LEVELS))


def is_rate(name: str) -> bool:
    """Tell whether a variable or a setting is the sampling rate."""
    joined = "".join(words(name)).removesuffix("hz")
    known = (*(each.replace("_", "") for each in RATE_VARIABLES), "sr", "samplingfreq", "samplefrequency")
    return joined in (*known, "freq") or joined.endswith("samplingrate") and not joined.startswith("orig")


def seconds_in(heading: str) -> float | None:
    """Return the seconds in one unit of a time column, if its heading says."""
    return next((SECONDS_IN[word] for word in words(heading) if word in SECONDS_IN), None)


def clock_parts(headings: list[str], values: AnyArray) -> dict[int, float]:
    """Find a clock that is spread over columns, such as `sec` and `ms`, with the seconds in each one's unit.

    Each part stays below one of the part before it, unlike the same time given twice in two units.
    """
    units = {at: seconds_in(each) or LETTER_UNITS.get(each.lower()) for at, each in enumerate(headings)}
    has_minutes = 60 in units.values()  # without them, HR is no hour
    named = [(unit, at) for at, unit in units.items() if unit and (unit <= 60 or has_minutes)]
    parts: dict[int, float] = {}
    for unit, at in sorted(named, reverse=True):
        column, above = values[:JUDGED_SAMPLES, at], min(parts.values(), default=np.inf)
        known = column[np.isfinite(column)]
        fits = known.size and unit < above and 0 <= known.min() <= known.max() < above / unit
        if fits and not wanders(known):
            parts[at] = unit
            if np.any(known % 1):
                break
    wraps = any(np.any(np.diff(values[:, at]) < 0) for at in list(parts)[1:])
    return parts if wraps else {}


def family(heading: str) -> str:
    """Return what the headings of successive samples share.

    >>> family("X17"), family("0.25"), family("Fp1_3")
    ('x#', '#', 'fp1_#')
    """
    return re.sub(r"[-+]?\d+([.,]\d+)?(e[-+]?\d+)?(?=\D*$)", "#", heading.lower(), count=1)


def names_a_file(heading: str) -> bool:
    """Tell whether a column of a table of events says which record each is in."""
    return role(heading) == "record" and "session" not in words(heading)


def names_a_channel(heading: str) -> bool:
    """Tell whether a heading is an electrode's, or like "ch1" or "EEG"."""
    return bool(is_eeg(heading) or CHANNEL_FAMILY.fullmatch(family(heading)) or words(heading)[:1] == ["eeg"])


def are_channels(headings: list[str], has_many_rows: bool = True) -> bool:
    """Tell whether headings name channels, and not the successive samples of one."""
    electrodes = [each for each in headings if is_eeg(each)]
    numbered = [each for each in headings if CHANNEL_FAMILY.fullmatch(family(each))]
    if not has_many_rows or len(numbered) > MOST_CHANNELS:  # then eeg_1, eeg_2... are likelier samples
        numbered = [each for each in numbered if re.search("(?i)ch|electrode", each)]
    shafts = Counter(family(each) for each in headings if is_contact(each))
    are_contacts = len(shafts) > 1 and max(shafts.values()) < 16 and 2 * shafts.total() > len(headings)
    return 2 * len(numbered) > len(headings) or len(set(map(family, electrodes))) > 2 or are_contacts


def event_role(heading: str) -> str:
    """Return "onset", "duration", "end", "time", "type", "remarks", "fact" or "unknown"."""
    parts = words(heading)
    found = set(parts)
    if found & {*NO_TYPE_WORDS, *RECORD_WORDS, "date", "datetime"} or heading == "#":
        return "fact"
    if "_".join(parts) in EVENT_HEADERS or "type" in found:
        return "type"
    for name, known in EVENT_TIMES.items():
        if found & known or "".join(parts).removesuffix("time") in known:
            return name
    general = role(heading)
    if found & TYPE_WORDS:
        return "unknown" if found & (ID_WORDS - {"code", "name"}) else "type"
    if general in ("time", "remarks"):
        return general
    return "unknown" if general in (None, "label") or heading.lower() == "name" else "fact"
