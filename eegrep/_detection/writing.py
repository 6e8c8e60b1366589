"""The three files for a recording: its table of events, their description, and a page."""

import hashlib
import json
from pathlib import Path

import numpy as np

from eegrep._detection import NOTICE, scoring
from eegrep._detection.model import Model, facts
from eegrep._detection.watching import Watched
from eegrep.datasets._continuous import Record
from eegrep.datasets.own import files, listing
from eegrep.storage import staged


def paths(place: Path) -> list[Path]:
    return [place.with_name(place.name + ending) for ending in ("_events.tsv", "_events.json", ".html")]


def check_free(place: Path, overwrite: bool) -> None:
    """A table of that name may be someone's labels, so only our own results are ever replaced."""
    table, description, page = paths(place)
    is_ours = description.is_file() and listing._describes_alarms(files.on_disk(description, place.parent))
    if is_ours and table.is_file() and _digest(table.read_bytes()) not in description.read_text("utf-8"):
        raise FileExistsError(f"{table} has been edited since it was written; choose another folder")
    for path in table, description, page:
        if path.exists() and not (is_ours and overwrite):
            remedy = "; pass --overwrite, or" if is_ours else ", and eegrep detect did not write it;"
            raise FileExistsError(f"{path} exists{remedy} choose another folder")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write(place: Path, model: Model, record: Record, watched: Watched) -> None:
    from eegrep._detection import page  # Matplotlib takes a second to import

    # With no alarm, only what was watched is called background.
    quiet = scoring.spans(~np.isnan(watched.outputs), watched.epoch)
    table = scoring.table(watched.alarms or quiet, "sz" if watched.alarms else "bckg", watched.seconds)
    scores = scoring.overall([watched.score] if watched.score else [])
    description = {
        "GeneratedBy": listing._OUR_ALARMS,
        "notice": NOTICE,
        "recording": Path(watched.name).name,
        "model": facts(model.about),
        "threshold": watched.threshold,
        "gain": watched.gain,
        "not_watched": watched.gaps,
        "scores": {name: None if np.isnan(value) else round(value, 4) for name, value in scores.items()},
        "warnings": watched.warnings,
        "notes": watched.notes,
        "table_sha256": _digest(table.encode()),
    }
    events, sidecar, report = paths(place)
    # The description lands first, so that the table is never there without it.
    with staged(events) as events_draft, staged(report) as report_draft, staged(sidecar) as sidecar_draft:
        events_draft.write_bytes(table.encode())
        sidecar_draft.write_text(json.dumps(description, indent=1), "utf-8")
        with report_draft.open("w", encoding="utf-8", errors="replace") as file:
            file.writelines(page.parts(model, record, watched))
