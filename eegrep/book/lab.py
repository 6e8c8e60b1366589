"""What a lab calls when it comes to its investigation: the chapter's data, or simulated signals."""

from typing import Any

from eegrep.book import figures
from eegrep.book.output import code, say
from eegrep.book.study import Study
from eegrep.datasets import TERMS
from eegrep.datasets.download import DataUnavailable


def begin(chapter: str, namespace: dict[str, Any], **given: Any) -> Study:
    """Load a chapter's data, put its parameters into the namespace, and say what the data are."""
    try:
        study = Study(chapter, given)
    except DataUnavailable as error:
        say(f"The real recordings could not be had, so we go on without them. The reason: {code(error)}")
        study = Study(chapter, given | {"dataset": "simulated"})
    namespace.update(study.values)
    figures.stamp(study.stamp)
    say(study.about())
    if (terms := TERMS.get(study.data.source, "")) not in study.about():  # a lab travels alone
        say(f"**Credit and terms.** {terms}")
    return study
