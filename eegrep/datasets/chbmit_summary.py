"""Parse the `chbNN-summary.txt` files of CHB-MIT."""

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from eegrep.datasets.own.text import decode

FS = 256
HOUR = 3600


@dataclass(frozen=True)
class Record:
    """One EDF file as its summary describes it. Times are seconds from its start."""

    case: str
    name: str
    seconds: int
    channels: tuple[str, ...]
    seizures: tuple[tuple[int, int], ...]

    @property
    def path(self) -> str:
        return f"{self.case}/{self.name}.edf"

    @property
    def patient(self) -> str:
        """Case chb21 is the patient of chb01, recorded again."""
        return _patient_of(self.case)

    @property
    def size(self) -> int:
        """The file's size in bytes."""
        return 256 * (len(self.channels) + 1) + 2 * FS * self.seconds * len(self.channels)


def _patient_of(case: str) -> str:
    return "chb01" if case == "chb21" else case


def read_summary(path: str | Path) -> pd.DataFrame:
    """Return the seizures of one case, a row each: `record`, `start` and `end` in seconds."""
    rows = [(record.name, *seizure) for record in read_records(path) for seizure in record.seizures]
    return pd.DataFrame(rows, columns=["record", "start", "end"]).astype({"start": int, "end": int})


def read_records(path: str | Path) -> list[Record]:
    """Return the records of one case. Without clock times (chb24), a record is taken to last an hour."""
    before, *blocks = re.split(r"File\s+Name:", decode(Path(path).read_bytes()))
    if not blocks:
        raise ValueError(f"{path} lists no record; is it a CHB-MIT summary?")
    records: list[Record] = []
    channels: tuple[str, ...] = ()
    for block in blocks:
        # A list of channels holds for the records after it, until the next list.
        channels = tuple(re.findall(r"Channel\s+\d+:[ \t]*(\S*)", before)) or channels
        name = block.split()[0].removesuffix(".edf")
        starts, ends = (
            [int(time) for time in re.findall(rf"Seizure\s+(?:\d+\s+)?{edge}\s+Time:\s*(\d+)\s*sec", block)]
            for edge in ("Start", "End")
        )
        stated = re.search(r"Seizures\s+in\s+File:\s*(\d+)", block)
        if not stated or not int(stated[1]) == len(starts) == len(ends):
            raise ValueError(f"{path}: the seizure times of {name} are incomplete; fetch the file again")
        clocks = re.findall(r"Time:\s*(\d+):(\d+):(\d+)", block)
        times = [int(hours) * HOUR + int(minutes) * 60 + int(seconds) for hours, minutes, seconds in clocks]
        length = (times[1] - times[0]) % (24 * HOUR) if len(times) == 2 else HOUR
        records.append(Record(name[:5], name, length, channels, tuple(zip(starts, ends, strict=True))))
        before = block
    return records
