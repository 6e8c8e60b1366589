"""Time the papers' runs beside those of another checkout: python reruns.py CHECKOUT NAME.

Each run of theirs is followed at once by the same run of ours, and each side has caches of its own.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from timing import best_of, machine

from eegrep.book.chapters import ROOT
from eegrep.storage import data_folders

CHANGES = {  # each is a choice of the classifier, or of the step just before it
    "ais_rca": ("n_components", "4", "6"),
    "rqa_ga": ("mutation", "0.1", "0.2"),
    "fuzzy_alm": ("radius", "0.1", "0.15"),
    "wavelet_hht": ("neighbours", "7", "9"),
}
QUICK = ("-p", "extras", "False")
GRID = ("-g", "n_components", "2,4,8,16", "-g", "neighbours", "1,3,5")
LIBRARIES = "ipykernel.kernelapp, matplotlib.pyplot, numba, pandas, scipy.signal, sklearn.neighbors"
IMPORTS = f"import gc, os; gc.disable(); import {LIBRARIES}; os._exit(0)"  # as quickly as it can be done


def seconds(checkout: Path, chapter: str, caches: str, *options: str, action: str = "run") -> float:
    environment = os.environ | {
        "PYTHONPATH": str(checkout.resolve()),
        "EEGREP_DATA": str(data_folders()[0].resolve()),
        "EEGREP_CACHE": f"{caches}/features",
        "NUMBA_CACHE_DIR": f"{caches}/kernels",
    }
    command = [sys.executable, "-m", "eegrep", action, chapter, *options, "-o", action, "--overwrite"]
    return best_of(1, partial(subprocess.run, command, cwd=caches, env=environment, check=True))[0]


def in_words(theirs: float, ours: float) -> str:
    return f"{ours:.0f} / {theirs:.0f} = {ours / theirs:.2f}"


def main(other: Path, name: str) -> None:
    rows, totals = [], [0.0, 0.0]
    for chapter, (parameter, value, another) in CHANGES.items():
        runs = [(), ("-p", parameter, value), ("-p", parameter, another, *QUICK)]
        with tempfile.TemporaryDirectory() as theirs, tempfile.TemporaryDirectory() as ours:
            times = [
                (seconds(other, chapter, theirs, *run), seconds(ROOT, chapter, ours, *run)) for run in runs
            ]
            if chapter == "ais_rca":
                single = times[2][1]
                swept = seconds(ROOT, chapter, ours, *GRID, *QUICK, action="sweep")
        totals = [total + each for total, each in zip(totals, times[0], strict=True)]
        rows.append((f"`{chapter}`", f"`{parameter}`", *(in_words(*each) for each in times)))
        print(rows[-1], flush=True)
    rows.append(("All four", "", in_words(*totals), "", ""))
    table = pd.DataFrame(
        rows, columns=["Chapter", "Changed", "Cold", "Changed run", "The same without extras"]
    )
    floor = best_of(3, partial(subprocess.run, [sys.executable, "-c", IMPORTS], check=True))[0]
    text = (
        f"{machine()} Each cell is today's seconds over those of release {name}.\n\n"
        f"{table.to_markdown(index=False, disable_numparse=True)}\n\n"
        f"A sweep of `ais_rca` over 12 combinations of `n_components` and `neighbours`, without extras, took "
        f"{swept:.0f} s: as long as {swept / single:.1f} single runs. "
        f"Python takes {floor:.1f} s just to import the libraries.\n"
    )
    (ROOT / "book/generated/rerun_times.md").write_text(text)
    print(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
