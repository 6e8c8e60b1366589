"""Whether an event is a seizure, and whether it marks a seizure's start or end."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache

from eegrep.datasets.own.meaning.columns import event_role, names_the_label
from eegrep.datasets.own.meaning.labels import NO_LABEL, key, words

SEIZURE_EVENT = re.compile(r"(szr?s?|seiz|s(ei|ie)zures?|ictal)(?![a-z])", re.IGNORECASE)
# The types of the Temple University corpus, and the usual clinical short forms.
KINDS = re.compile(r"(fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz|gtcs?|fbtcs?|fias|convulsions?|epilepticus")
# Sure only alone: "tonic" is also said of sleep, and the negations of other languages are not known.
SURE_ALONE = {"tonic", "clonic", "atonic", "absence", "ictus", "crise", "crisis", "anfall", "تشنج"}
JOINED_NEGATIVE = re.compile(r"(non?|pre|post|inter)(sz|seiz|seizures?|ictal)|seizurefree|nesz|pnes|bckg")
NOT_BEFORE = {"no", "non", "not", "without", "pre", "post", "inter", "before", "after", "anti", "بدون", "غیر"}
NOT_AFTER = {"free", "no", "none", "false", "absent", "negative"}
NOT_EPILEPTIC = {"psychogenic", "nonepileptic", "pseudo", "dissociative"}
DOUBTS = {
    "possible", "possibly", "probable", "suspected", "suspect", "questionable", "uncertain", "maybe", "like",
    "button", "alarm", "detection", "detected", "detector", "medication", "drug", "risk", "false", "history",
    "artifact", "artefact", "peri", "rejected", "ruled", "excluded", "unlikely", "continuum", "precautions",
}  # fmt: skip
VAGUE = {"focal", "generalized", "generalised", "myoclonic", "spasm", "spasms", "aura", "fit", "attack"}
BACKGROUND = {
    "background", "rest", "normal", "baseline", "healthy", "artifact", "artefact", "none", "bad", "noise",
    "blink", "eye", "eyes", "chew", "chewing", "muscle", "movement", "electrode", "spike", "photic",
}  # fmt: skip
JOIN = re.compile(r"(bad|edge)? ?boundary|new segment|bad acq skip|discontinuity")
STARTS = {"onset", "start", "starts", "started", "begin", "begins", "beginning", "on", "شروع"}
ENDS = {"offset", "end", "ends", "ended", "stop", "stops", "stopped", "off", "over", "termination", "پایان"}
ONLY_AS_LAST_WORD = {"on", "off", "over"}  # else they tell where: "seizure over the left side"
FLAGS = dict.fromkeys(("1", "true", "t", "yes", "y"), True) | dict.fromkeys(
    ("0", "-1", "false", "f", "no", "n"), False
)


def verdict(text: str) -> str:
    """Return "seizure", "other", "doubtful", or "unknown" if no word of it is known.

    >>> [verdict(each) for each in ("focal_seizure", "fnsz", "seizure-free", "seizure?", "stimulus")]
    ['seizure', 'seizure', 'other', 'doubtful', 'unknown']
    """
    unnumbered = re.sub(r"(?i)(?<![a-z])no[\W_]*(?=\d)", "", text)  # "seizure no. 2"
    parts = [word for word in _words(unnumbered) if not word.isdecimal() and word not in ("a", "an")]
    found, sure = set(parts), [bool(SEIZURE_EVENT.fullmatch(word) or KINDS.fullmatch(word)) for word in parts]
    hits = [at for at, word in enumerate(parts) if sure[at] or word in SURE_ALONE]
    rest = found - STARTS - ENDS - SURE_ALONE - {"typical", "atypical", "bilateral", "to"}
    if not hits:
        if found & BACKGROUND or any(map(JOINED_NEGATIVE.fullmatch, parts)):
            return "other"
        return "doubtful" if "seiz" in "".join(parts) or (rest and rest <= VAGUE) else "unknown"
    before, after = parts[: hits[0]], parts[hits[-1] + 1 :]
    if set(before[-1:]) & NOT_BEFORE or after[:1] == ["free"] or (len(after) == 1 and after[0] in NOT_AFTER):
        return "other"
    if found & NOT_EPILEPTIC or "non epileptic" in " ".join(parts):
        return "other"
    denied = set(before) & (NOT_BEFORE - {"non"}) or {"not", "free"} & set(after)  # non-convulsive ones count
    if denied or found & DOUBTS or re.search(r"\?|absence of|[=:] *0$", text.lower()):
        return "doubtful"
    return "seizure" if any(sure) or rest <= VAGUE else "doubtful"


@lru_cache(2**12)
def verdict_under(heading: str, text: str) -> str:
    """Judge a type together with its column's heading, which gives sense to `1` or `focal`.

    >>> verdict_under("seizure_type", "focal"), verdict_under("label", "0"), verdict_under("code", "7")
    ('seizure', 'other', 'doubtful')
    """
    alone, about_seizures = verdict(text), verdict(heading) == "seizure"
    if key(text) in FLAGS and (about_seizures or names_the_label(heading)):
        return "seizure" if FLAGS[key(text)] else "other"
    if about_seizures and (alone == "unknown" or set(_words(text)) <= VAGUE):
        return "doubtful" if text.lower() in (*NO_LABEL, "-") else "seizure"
    is_code = key(text).lstrip("-").isdecimal()
    is_remark = event_role(heading) == "remarks" and alone == "unknown"  # it may be a remark on a seizure
    return "doubtful" if heading and (is_code or is_remark) else alone


def edge(text: str) -> str | None:
    """Return "start" or "end" for a marker of either."""
    parts = [word for word in _words(text) if not word.isdecimal()]
    found = set(parts) - (ONLY_AS_LAST_WORD - set(parts[-1:]))
    return "end" if found & ENDS else "start" if found & STARTS else None


def is_join(text: str) -> bool:
    """Tell whether an event marks a pause, or the place where two recordings were joined."""
    return JOIN.fullmatch(" ".join(words(text))) is not None


def stem(text: str) -> str:
    """Return a type without the word that makes it a marker: "" for a bare "offset"."""
    parts = _words(text)
    return "".join(word for word in parts if word not in STARTS | ENDS) if edge(text) else "".join(parts)


def is_named(text: str, types: Sequence[str]) -> bool:
    """Tell whether a type, or the type that it is a marker of, is among the user's. `*` is any text."""
    return any(
        fnmatchcase(key(text), key(each).replace("[", "[[]"))
        if "*" in each
        else key(text) == key(each) or (bool(edge(text)) and stem(text) == stem(each) != "")
        for each in types
    )


def _words(text: str) -> list[str]:
    return words(re.sub(r"(?i)^(sz|seizure)(?=(on|off|onset|offset|start|end|stop)\b)", r"\1 ", text))
