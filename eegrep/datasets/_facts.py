"""How a report speaks of each named data set."""

from dataclasses import dataclass, field
from typing import Any

from eegrep.datasets import bonn, chbmit, clips


@dataclass(frozen=True)
class Facts:
    title: str = ""
    implied: dict[str, Any] = field(default_factory=dict)  # stating these outright changes nothing
    letters: dict[str, str] = field(default_factory=dict)  # what classes that are named by a letter hold
    kinds: dict[str, str] = field(default_factory=dict)  # a name that several negative classes share
    is_credited: bool = False  # by the book's own pages, so that a default run need not repeat it

    def coarse(self, labels: list[str], positive: str) -> list[str]:
        """Return the labels with those of one kind merged, unless the positive class is among them."""
        return labels if positive in self.kinds else [self.kinds.get(label, label) for label in labels]


FACTS = {
    "bonn": Facts(
        "The Bonn sets", {"fs": bonn.FS, "positive": "S"}, bonn.DESCRIPTIONS,
        {"Z": "ZO", "O": "ZO", "N": "NF", "F": "NF"}, is_credited=True,
    ),
    "chbmit": Facts("CHB-MIT", {
        "fs": chbmit.FS, "positive": "seizure", "channel": chbmit.CHANNEL, "hours": chbmit.HOURS,
        "epoch_seconds": chbmit.EPOCH_SECONDS, "labelling": "record",
    }),
    "simulated": Facts("Simulated"),
} | {
    name: Facts(each.title, {"fs": each.fs, "positive": "seizure", "channel": each.channels[0]})
    for name, each in clips.SETS.items()
}  # fmt: skip


def of(source: str) -> Facts:
    return FACTS.get(source, Facts())
