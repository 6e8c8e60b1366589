"""Write the real example of the page on alarms into book/generated. `make reproduce` runs this."""

from pathlib import Path
from typing import Any

import eegrep
from eegrep._detection import drawing, watching
from eegrep._detection.scoring import lasting
from eegrep.book.chapters import ROOT
from eegrep.datasets import chbmit
from eegrep.datasets._continuous import WithGaps, _in_memory
from eegrep.evaluation.alarms import RULES
from eegrep.storage import write_whole

CASE, HOUR, CHANNEL = "chb01", "chb01_01", "FP1-F7"


def generated() -> dict[str, bytes]:
    """Return the content of each file, by its path from the book's root."""
    model = eegrep.train("band_powers", leave_out=CASE)

    def samples(record: str, start: int, end: int) -> object:
        names, signals = chbmit.read_window(record, start, end)
        return signals[names.index(CHANNEL)]

    hour = samples(HOUR, 0, 3600)
    seizures = [samples(record, *window) for record, window in chbmit.EXCERPTS.items()]
    lines = [
        "| Threshold | Other children: seizure epochs that ring | Their background epochs that ring "
        "| False alarms in the hour | Seizures found, of four |",
        "|--:|--:|--:|--:|--:|",
    ]
    for each in model.about["held_out"]["thresholds"]:
        how: dict[str, Any] = {"fs": chbmit.FS, "channel": 0, "threshold": each["threshold"]}
        false = eegrep.detect(model, hour, events=[], **how).scores["false_alarms"]
        marked = [(chbmit.EXCERPT_LEAD_SECONDS, 3600)]  # cut at the excerpt's end, where the seizure's is
        found = [eegrep.detect(model, one, events=marked, **how).scores["found"] for one in seizures]
        rates = f"{each['sensitivity']:.0%} | {1 - each['specificity']:.0%}"
        lines.append(f"| {each['threshold']:g} | {rates} | {false} | {sum(found)} |")

    record = _in_memory(hour, WithGaps(chbmit.FS, 0, events=[]), Path(HOUR))
    watched = watching.watch(model, record, HOUR, threshold=0, gain=1, n_jobs=1, progress=False)
    assert watched.score
    count, ringing = watched.score.counts["false_alarms"], sum(end - start for start, end in watched.alarms)
    said = (
        f"Of the {len(watched.outputs)} epochs, {(watched.outputs > 0).sum()} ring. They join into the "
        f"{len(watched.alarms)} alarms drawn, which last {lasting(ringing)} in all. SzCORE, the field's "
        "standard for scoring, cuts a long alarm into pieces of five minutes and counts each. That makes "
        f"**{count} false alarms in this hour, or {24 * count:.0f} a day.** For comparison, a bell that "
        f"never stopped would count {3600 / RULES.maxEventDuration:.0f} in an hour."
    )
    offer = (
        "Half of the training epochs were seizures, though real ones are rare, so the model rings far too "
        "readily. `train` prints thresholds that quieten at least 90, 95 and 99% of the background (the EEG "
        "with no seizure) of held-out children. Give one as `--threshold`:"
    )
    text = "\n".join([said, "", offer, "", *lines, ""])
    return {"book/generated/hour.md": text.encode(), "book/generated/hour.png": drawing.timeline(watched)}


if __name__ == "__main__":
    for name, content in generated().items():
        write_whole(ROOT / name, content)
