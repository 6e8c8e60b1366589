"""Which spellings are one label."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

NO_LABEL = ("", "nan", "na", "<na>", "n/a", "#n/a", "null", "?")
# Arabic keyboards have their own yeh and kaf, and typesetters their own dashes.
SAME_LETTER = str.maketrans("يىك‐‑–—−", "ییک-----", "ـ")
STOPS = " .,;:!،؛。'\"“”‘’"


def plain(text: str) -> str:
    """Return text in one Unicode form, with plain digits and single spaces, and without invisible marks."""
    letters = unicodedata.normalize("NFKC", text).translate(SAME_LETTER)
    shown = (str(unicodedata.decimal(each, each)) for each in letters if unicodedata.category(each) != "Cf")
    return " ".join("".join(shown).split())


def words(text: str) -> list[str]:
    """Return the words and numbers of a name, in lower case.

    >>> words("patientID"), words("Sz_onset#2")
    (['patient', 'id'], ['sz', 'onset', '2'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(text)).casefold())


def key(label: str) -> str:
    """Return what all spellings of a label share.

    >>> key(" Non-Seizure.") == key("non_seizure"), key("1.0") == key("1"), key("-1") == key("1")
    (True, True, False)
    """
    text = plain(label).casefold()
    if number := re.fullmatch(r"\+?(-?\d+)(?:[.,]0*)?", text):
        return str(int(number[1]))
    bare = "".join(each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each))
    bare = bare.rstrip(STOPS).lstrip(STOPS.replace(".", ""))
    return re.sub(r"(?<=[^\W\d_])([ _-]+(?=\w)|\.(?=[^\W\d]))", "", bare) or text


def usual_spellings(labels: Iterable[str]) -> dict[str, str]:
    """Map each spelling to the commonest of its kind; in a tie, to the plainest.

    >>> usual_spellings(["Seizure", "seizure", "rest"])
    {'seizure': 'seizure', 'rest': 'rest', 'Seizure': 'seizure'}
    """
    counts = Counter(labels)
    ranked = sorted(counts, key=lambda each: (-counts[each], each != plain(each).lower().strip(STOPS)))
    usual: dict[str, str] = {}
    return {each: usual.setdefault(key(each), each.strip() or each) for each in ranked}
