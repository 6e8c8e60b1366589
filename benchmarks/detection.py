"""Time `eegrep detect` with each detector, beside MNE's reading of the same file. Use `make benchmark`.

Names as arguments choose detectors, and then nothing is written.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from timing import machine

import eegrep
from eegrep.datasets.chbmit import EXCERPTS, read_window
from eegrep.papers.catalogue import kinds

# Hours that are timed besides one.
LONGER = {"ais_rca": (3,), "band_powers": (24, 48), "line_length": (24,), "amplitude": (24,)}
READ_WITH_MNE = """
import sys, mne
raw = mne.io.read_raw_edf(sys.argv[1], verbose="error")
for start in range(0, raw.n_times, 600 * 256):
    raw.get_data(start=start, stop=start + 600 * 256)
"""


def write_record(path: Path, hours: int) -> None:
    """Write an EDF of 23 channels from half a minute of chb01, with one of its seizures every ten minutes."""
    names, quiet = read_window("chb01_03", 0, 30)
    seizure = read_window("chb01_03", *EXCERPTS["chb01_03"])[1][:, -30 * 256 :]
    rows = [*range(len(names)), names.index("T8-P8")]  # the database has this channel twice
    counts = np.hstack([*[quiet / 2] * 19, seizure])[rows].round().astype("<i2")  # halved, so as not to ring
    count = len(rows)
    header = f"{0:<168}01.01.0000.00.00{256 * (count + 1):<52}{3600 * hours:<8}{1:<8}{count:<4}"
    header += "".join(f"{names[row]:<16}" for row in rows)
    for value, width in [("", 80), ("uV", 8), *[(-32768, 8), (32767, 8)] * 2, ("", 80), (256, 8), ("", 32)]:
        header += f"{value:<{width}}" * count
    with path.open("wb") as file:
        file.write(header.encode())
        for _ in range(6 * hours):
            file.write(counts.reshape(count, -1, 256).swapaxes(0, 1).tobytes())


def measured(*arguments: object) -> tuple[float, float]:
    """Return the seconds that a Python takes, and the peak of the MB in all its processes."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    while child.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in [child, *child.children(recursive=True)]))
        time.sleep(0.05)
    if child.returncode:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, peak / 1e6


def main(names: list[str]) -> None:
    rows, reading = [], {}
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or kinds():
            model = eegrep.train(name, channels="all", leave_out="chb01", folds=2, n_jobs=-1)
            model.save(stored := Path(scratch, name))
            for hours in (1, *LONGER.get(name, ())):
                record = Path(scratch, f"{hours}.edf")
                if hours not in reading:
                    write_record(record, hours)
                    reading[hours] = measured("-c", READ_WITH_MNE, record)[0]
                seconds, peak = measured(
                    "-m", "eegrep", "detect", stored, record, "-o", scratch, "--overwrite"
                )
                times = f"{seconds:.0f}", f"{reading[hours]:.1f}", f"{seconds / reading[hours]:.1f}"
                rows.append(
                    (model.about["title"], hours, *times, f"{3600 * hours / seconds:,.0f}", f"{peak:,.0f}")
                )
    columns = [
        "Detector",
        "Hours",
        "Ours (s)",
        "MNE's reading (s)",
        "Ratio",
        "Times real time",
        "Peak memory (MB)",
    ]
    table = pd.DataFrame(rows, columns=columns).to_markdown(index=False, disable_numparse=True)
    text = f"{machine()}\n\n{table}\n"
    if not names:
        (Path(__file__).parents[1] / "book/generated/detection_times.md").write_text(text)
    print(text)


if __name__ == "__main__":
    main(sys.argv[1:])
