"""Choose the wanted channels of each recording, and hold them to one electrode, one unit and one rate."""

from dataclasses import replace

from eegrep.datasets.own import meaning
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.meaning.channels import EARS, MICROVOLTS, electrodes, site
from eegrep.datasets.own.notes import Notes, listed
from eegrep.datasets.own.recording import _check_once, distinct, pick
from eegrep.datasets.own.sources import Choices
from eegrep.datasets.segments import Segments

_WIDEST_RESAMPLING = 1e-3, 100
_LEAST_RATE = 32  # below it not even the alpha rhythm is whole
RATE_TOLERANCE = 1e-4  # EDF stores a rate as a ratio of short decimals


class Chooser:
    """Remembers what earlier files gave. `names` are the channels so far, and `fs` their common rate."""

    def __init__(self, choices: Choices, notes: Notes) -> None:
        self._choices, self._notes = choices, notes
        self.fs = choices.resample or choices.fs
        self.names: dict[str, None] = {}
        self._together = choices._together  # "ALL" stands for the EEG channels of the first recording
        self._sites: dict[frozenset[tuple[str, str]], str] = {}  # each with the first file that gave it
        self._references: dict[str, str] = {}
        self._units: dict[str | None, str] = {}  # None is for no calibration

    def channels(self, recording: Recording, file: str) -> list[Channel]:
        """Return the wanted channels, each with its own rate, and in microvolts if its unit allows."""
        if self._together:
            chosen = self._all_of(recording.channels, file)
        else:
            chosen = self._wanted(recording.channels, self._choices.channel, file)
        self._compare([each.name for each in chosen if each.named], file)
        self.names |= dict.fromkeys(each.name if each.named else f"position {each.name}" for each in chosen)
        return [
            replace(self._in_one_unit(each, file), fs=self._rate(each, recording, file)) for each in chosen
        ]

    def unit(self) -> str:
        """Return the unit that all the channels have, and note what is unsure about it."""
        known = [unit for unit in self._units if unit]
        if known and "" in self._units:
            self._notes.guess(
                f"Other files are in {known[0]}, and may differ in scale from one with no unit",
                self._units[""],
            )
        return known[0] if known and "" not in self._units else Segments.unit

    def _all_of(self, channels: list[Channel], file: str) -> list[Channel]:
        """Return the channels that make a segment, in the same order for every recording."""
        is_all = self._choices._together == ["ALL"]
        present = self._wanted(channels, "all", file) if is_all else []
        if self._together == ["ALL"]:
            self._together = [each.name for each in present]
        try:
            chosen = [self._wanted(channels, each, file)[0] for each in self._together]
        except LookupError as error:
            raise ValueError(f"{error} Set channels to a list of those that every recording has.") from error
        _check_once(names := [each.name for each in chosen])
        for name in (each.name for each in present if each.name not in names):
            self._notes.leave_out("channels that the first recording lacks", name)
        if not is_all:  # a position is that in the first recording, whose channel the others must have
            for at, (key, each) in enumerate(zip(self._together, chosen, strict=True)):
                self._together[at] = each.name if key.isdecimal() and each.named else key
        return chosen

    def _wanted(self, channels: list[Channel], wanted: str | int | None, file: str) -> list[Channel]:
        by_name = distinct(channels)
        key = str(wanted).strip().upper()
        if wanted is None and len(by_name) == 1:
            chosen = list(by_name.values())
        elif wanted is None or key == "ALL":
            chosen = pick(self._only_eeg(list(by_name.values())), wanted)
        elif key in by_name or key.isdecimal():
            chosen = pick(channels, wanted)
            if key.isdecimal() and key in by_name and by_name[key].named:
                self._notes.guess(f"channel={key} is taken for a name, not a position", file)
        else:
            chosen = [self._by_electrodes(wanted, list(by_name.values()))]
        for each in chosen:
            if _is_eeg(each) is False:
                self._notes.guess("Used, though it seems not to be EEG or is marked bad", each.name)
            if sum(other.name.upper() == each.name.upper() for other in channels) > 1 and not key.isdecimal():
                self._notes.leave_out("a second channel of the same name", each.name)
        return chosen

    def _only_eeg(self, channels: list[Channel]) -> list[Channel]:
        """Among mostly known electrodes a strange name is no EEG; among strange names it may well be."""
        possible = [each for each in channels if _is_eeg(each) is not False]
        possible = [each for each in possible if each.calibrated] or possible
        known = [each for each in possible if _is_eeg(each)]
        contacts = [each for each in possible if not _is_eeg(each) and meaning.channels.is_contact(each.name)]
        kept = known if 2 * len(known) >= len(possible) and len(contacts) < 3 else possible
        if not kept:
            names = listed([each.name for each in channels], 20)
            raise ValueError(f"none of its channels seems to be EEG; set channel to one of: {names}")
        for each in channels:
            if not any(each is other for other in kept):
                unsure = "not named as an electrode" if each.calibrated else "not calibrated"
                reason = "not EEG, or marked bad" if _is_eeg(each) is False else unsure
                self._notes.leave_out(f"channels that are {reason}", each.name)
            elif each.named and not _is_eeg(each):
                self._notes.guess("Taken for EEG, though the name does not say so", each.name)
        return kept

    def _by_electrodes(self, wanted: str | int, channels: list[Channel]) -> Channel:
        key, names = str(wanted).strip().upper(), [each.name for each in channels]
        first, second = (meaning.channels.as_named_in(each, names) for each in electrodes(key))

        def find(electrode: str, references: tuple[str, ...]) -> list[Channel]:
            return [
                c
                for c in channels
                if electrodes(c.name)[0] == electrode and electrodes(c.name)[1] in references
            ]

        shared = (*meaning.channels.COMMON_REFERENCES, *EARS)
        found = find(first, (second,)) or ([] if second else find(first, shared))
        if len(found) > 1:
            raise ValueError(
                f"channel={key!r} may be {' or '.join(c.name for c in found)}; give the whole name"
            )
        if found:
            self._notes.guess(f"Channel {key} is found as", found[0].name)
            return found[0]
        if second and (found := find(second, (first,))):
            self._notes.guess(f"Channel {key} is the negative of", found[0].name)
            return replace(found[0].times(-1), name=key)
        for one in find(first, shared):
            for other in find(second, (electrodes(one.name)[1],)):
                self._notes.guess(f"Channel {key} is derived as", f"{one.name} minus {other.name}")
                return replace(self._difference(one, other), name=key)
        return pick(channels, wanted)[0]  # which refuses it, and suggests another

    def _difference(self, one: Channel, other: Channel) -> Channel:
        one, other = self._in_microvolts(one), self._in_microvolts(other)
        if (one.fs, one.unit) != (other.fs, other.unit) or not (one.calibrated and other.calibrated):
            raise ValueError(
                f"{one.name} and {other.name} differ in rate or unit, or lack a calibration, so one cannot "
                "be taken from the other; set channel to one of them"
            )
        return one.minus(other)

    def _compare(self, names: list[str], file: str) -> None:
        if not names:
            return
        self._sites.setdefault(frozenset(map(site, names)), f"{listed(names, 3)} in {file}")
        self._references.setdefault(electrodes(names[0])[1], f"{names[0]} in {file}")
        if len(self._sites) > 1 and str(self._choices.channel).strip().isdecimal():
            first, *_, last = self._sites.values()
            raise ValueError(f"channel={self._choices.channel} is {last} but {first}; set channel to a name")
        if len(self._sites) > 1:
            self._notes.guess("The files differ in their channels", *self._sites.values())
        elif len(self._references) > 1:
            self._notes.guess("The files differ in their reference electrode", *self._references.values())

    def _in_microvolts(self, channel: Channel) -> Channel:
        factor = meaning.channels.microvolts_in(channel.unit)
        if factor is None:
            return replace(channel, unit="") if channel.unit.lower() in meaning.channels.NO_UNIT else channel
        if factor != 1:
            self._notes.guess(f"Converted to {MICROVOLTS} from", channel.unit)
        return replace(channel if factor == 1 else channel.times(factor), unit=MICROVOLTS)

    def _in_one_unit(self, channel: Channel, file: str) -> Channel:
        channel = self._in_microvolts(channel)
        self._units.setdefault(channel.unit if channel.calibrated else None, f"{channel.name} in {file}")
        if None in self._units:
            if len(self._units) > 1:
                raise ValueError(
                    f"{self._units[None]} has no calibration, so its raw counts cannot be set beside the "
                    "other signals; export it again, or set channel to another"
                )
            self._notes.guess(
                "The samples are raw counts, since the calibration is missing or unreadable", file
            )
        if len(known := [f"{unit} for {where}" for unit, where in self._units.items() if unit]) > 1:
            raise ValueError(
                f"the signals mix units ({', '.join(known)}); set channel to one that they share"
            )
        return channel

    def _rate(self, channel: Channel, recording: Recording, file: str) -> float:
        resample, stated = self._choices.resample, self._choices.fs
        fs = channel.fs or stated or (None if resample else self.fs)
        if fs is None:
            hint = f" ({recording.clocks[0].suggestion()})" if recording.clocks else ""
            raise ValueError(f"it does not say its sampling rate{hint}; set fs, in Hz (-p fs 256, say)")
        if not (channel.fs or stated):
            self._notes.guess("Taken to have the sampling rate of the files before it", file)
        for clock in recording.clocks:
            clock.check(fs, self._notes)
        self.fs = self.fs or fs
        if abs(fs / self.fs - 1) <= RATE_TOLERANCE:
            return self.fs
        if not resample:
            raise ValueError(
                f"its sampling rate is {fs:g} Hz, but fs or an earlier signal says {self.fs:g} Hz; leave fs "
                f"out, or set resample to bring all to one rate (-p resample {min(fs, self.fs):g})"
            )
        if not _WIDEST_RESAMPLING[0] <= resample / fs <= _WIDEST_RESAMPLING[1]:
            raise ValueError(
                f"resample={resample:g} is too far from its rate of {fs:g} Hz; give a rate in Hz"
            )
        gap = f", and so empty above {fs / 2:g} Hz, which a classifier can notice" if fs < resample else ""
        if resample < min(fs, _LEAST_RATE):
            gap = f", which removes all the EEG above {resample / 2:g} Hz"
        self._notes.guess(f"Resampled from {fs:g} to {resample:g} Hz{gap}", file)
        return fs


def _is_eeg(channel: Channel) -> bool | None:
    return meaning.channels.is_eeg(channel.name, channel.unit) if channel.is_eeg is None else channel.is_eeg
