"""A recording's page, which needs no network and no script."""

import html
from collections.abc import Iterator
from pathlib import Path

from eegrep._detection import NOTICE, drawing, scoring, watching
from eegrep._detection.model import Model, facts
from eegrep._detection.scoring import clock, lasting
from eegrep._detection.watching import Watched
from eegrep.datasets import Segments
from eegrep.datasets._continuous import Record

BEFORE, AFTER = 10, 20  # seconds of EEG that are shown around an onset
OPEN_AT_FIRST = 3
STYLE = """
body { max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem; font: 16px/1.5 system-ui, sans-serif;
  color: #222; background: white; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin-bottom: 0; } h2 { font-size: 1.2rem; margin-top: 2rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem; }
dt { color: #555; } dd { margin: 0; }
.warning { padding: .4rem .8rem; border-left: 4px solid #E69F00; background: #FDF5E3; }
img, svg { display: block; width: 100%; } svg { min-width: 40rem; } .wide { overflow-x: auto; }
details { border-top: 1px solid #ddd; padding: .35rem 0; break-inside: avoid; } summary { cursor: pointer; }
svg text { font-size: 13px; fill: #222; }
"""
RULE = "An epoch rings if its output is above the threshold, and rings under 90 s apart make one alarm."
SCORING = (
    "The scores follow SzCORE: an alarm is right from 30 s before a seizure to 60 s after it, and an event "
    "over five minutes long counts as several."
)


def parts(model: Model, record: Record, watched: Watched) -> Iterator[str]:
    """Yield the page in parts, so that one with many alarms is never held whole."""
    title, alarms = f"Alarms in {html.escape(Path(watched.name).name)}", watched.alarms
    ringing = sum(end - start for start, end in alarms)
    summary = {
        "Recorded": lasting(watched.seconds),
        "Not watched": lasting(watched.unwatched) if watched.gaps else "nothing",
        "Alarms": f"{len(alarms)}, lasting {lasting(ringing)}" if alarms else "none",
    }
    if watched.score:
        summary |= scoring.in_words(scoring.overall([watched.score]))
    else:
        summary["Seizures"] = "not marked, so nothing is scored"
    yield (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>{STYLE}</style><main><h1>{title}</h1><p><b>{NOTICE}</b></p>"
    )
    yield from (f'<p class="warning">{html.escape(each)}.</p>' for each in watched.warnings)
    described = f"The output of the detector over time. Alarms: {summary['Alarms']}."
    yield f'<img alt="{described}" src="{drawing.address(drawing.timeline(watched))}">'
    yield f"{_list(summary)}<p>{RULE} {SCORING if watched.score else ''}</p>"
    yield from _onsets(model, record, watched)
    yield f"<h2>The model</h2>{_list(facts(model.about))}"
    yield f"<h2>This run</h2>{_list({'Threshold': f'{watched.threshold:g}', 'Gain': f'{watched.gain:g}'})}"
    yield f"<ul>{''.join(f'<li>{html.escape(each)}' for each in watched.notes)}</ul></main></html>"


def _onsets(model: Model, record: Record, watched: Watched) -> Iterator[str]:
    events = [(span, "Alarm") for span in watched.alarms]
    if score := watched.score:
        events = [(span, "Right alarm" if score.credits(span) else "False alarm") for span in watched.alarms]
        for span in watched.seizures or []:
            events.append((span, "Seizure, found," if score.credits(span) else "Seizure, missed,"))
    yield "<h2>The EEG at each onset</h2>" if events else ""
    names, unit = [each.name for each in record.channels], record.channels[0].unit or Segments.unit
    seconds = min(BEFORE + max(AFTER, watched.epoch), watched.seconds)
    for number, ((onset, end), kind) in enumerate(sorted(events)):
        start = min(max(onset - BEFORE, 0), watched.seconds - seconds)
        signals = watching.around(model, record, start, seconds)
        traces = drawing.traces(signals, names, unit, start, seconds, watched)
        yield (
            f"<details{' open' * (number < OPEN_AT_FIRST)}>"
            f"<summary><b>{kind}</b> at {clock(onset)}, for {lasting(end - onset)}</summary>"
            f'<div class="wide" tabindex="0">{traces}</div></details>'
        )


def _list(entries: dict[str, str]) -> str:
    return f"<dl>{''.join(f'<dt>{name}<dd>{html.escape(fact)}' for name, fact in entries.items())}</dl>"
