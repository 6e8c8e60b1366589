"""Give each recording its class, or its seizure times."""

from dataclasses import replace

from eegrep.datasets.own import meaning, seizures
from eegrep.datasets.own.channel import Recording
from eegrep.datasets.own.notes import Notes, blaming, listed
from eegrep.datasets.own.sources import Source


class Labeller:
    """Keeps `seizures`, those of all long records, and `seconds`, the length of those records."""

    def __init__(self, types: seizures.Types, notes: Notes) -> None:
        self._types, self._notes = types, notes
        self._kinds: dict[str, None] = {}
        self.seizures: list[seizures.Span] = []
        self.seconds = 0.0

    def label(
        self, source: Source, recording: Recording, fs: float, seconds: float
    ) -> str | list[seizures.Span]:
        inside, label = recording.events, source.label or recording.label
        if (label or source.events is not None) and any(
            seizures.is_seizure(e, self._types) for e in inside or []
        ):
            decider = "its class is given" if label else "a table of events is given"
            self._notes.leave_out(f"seizures marked inside a file, since {decider}", source.name)
        if any(event.onset > 0 and meaning.events.is_join(event.kind or "") for event in inside or []):
            self._notes.guess(
                "Read as continuous, though marks show a pause or a join that a segment may span", source.name
            )
        if label:
            return label
        if source.events and (clock := next(iter(recording.clocks), None)) and 2 * clock.step < clock.start:
            self._notes.guess(
                "Events are timed from the first sample, not by the time column, which starts later",
                source.name,
            )
        events = source.events
        if events is None:
            if inside is None:
                self._notes.guess(
                    "Taken for background, since it has no marks, or no one column of labels", source.name
                )
            unit = fs if recording.timed_in_samples else 1
            events = [replace(e, onset=e.onset / unit, duration=e.duration / unit) for e in inside or []]
        self._kinds |= dict.fromkeys(each.kind for each in events if each.kind is not None)
        with blaming(source.table or source.name):
            spans = seizures.spans(
                events, self._types, self._notes, recording.timed_in_samples and not source.table
            )
            spans = seizures.within(spans, seconds, source.name, self._notes)
        self.seizures += spans
        self.seconds += seconds
        return spans

    def check_types(self) -> None:
        """Refuse seizure types of which none was met, and note those few that were not."""
        types = self._types or []
        unmet = [
            each for each in types if not any(meaning.events.is_named(kind, [each]) for kind in self._kinds)
        ]
        if types and unmet == types:
            seen = (
                f"the types are {listed(list(map(repr, self._kinds)), 20)}"
                if self._kinds
                else "none has a type"
            )
            raise ValueError(
                f"seizure_types={', '.join(types)!r} names no event: {seen}; correct it or leave it out"
            )
        if unmet:
            self._notes.guess("Named in seizure_types, but never met", *unmet)


def one_spelling(names: list[str], what: str, notes: Notes) -> dict[str, str]:
    """Map each spelling of a class or patient to the usual one."""
    usual = meaning.labels.usual_spellings(names)
    for spelling, name in usual.items():
        if spelling != name:
            unseen = " (in another Unicode form)" * (
                meaning.labels.plain(spelling) == name != spelling.strip()
            )
            notes.guess(f"Taken for the {what} {name!r}", f"{spelling!r}{unseen}")
    return usual
