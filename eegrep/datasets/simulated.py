"""Simulated signals, not real EEG: a neural mass model of the kind of Wendling et al. (2002).

Pyramidal cells are driven by noise, excited by one population of interneurons and inhibited by a slow and
a fast one. Raising the excitatory gain takes the model from background activity through sporadic spikes to
a sustained discharge. Each segment draws its own gains, so the classes overlap.
"""

import numpy as np
from scipy.signal import resample

from eegrep._compiled import compiled
from eegrep.checks import FloatArray
from eegrep.datasets.segments import Segments, epoch_length

FS = 173.61
SECONDS = 4097 / FS
EPOCH_SECONDS = 10.0
SEGMENTS_A_CLASS = 100
# How far each class's excitatory gain lies from the gain at which spikes begin.
EXCESS_GAIN_MV = {"background": (-1.2, -0.1), "interictal": (-0.2, 0.2), "seizure": (0.05, 1.2)}
STEPS_A_SECOND = 1024
SETTLING_STEPS = 2 * STEPS_A_SECOND


def load(count: int | None = None, seed: int = 0, fs: float = FS, seconds: float = SECONDS) -> Segments:
    """Return `count` segments of each class. A segment depends only on the seed, its class and its number."""
    count = min(count or SEGMENTS_A_CLASS, SEGMENTS_A_CLASS)
    signals = [
        _segment(label, np.random.default_rng([seed, kind, number]), fs, seconds)
        for kind, label in enumerate(EXCESS_GAIN_MV)
        for number in range(count)
    ]
    names = np.array([f"{label}{number:03d}" for label in EXCESS_GAIN_MV for number in range(count)])
    labels = np.repeat(list(EXCESS_GAIN_MV), count)
    return Segments(np.array(signals), labels, names, names, fs, source="simulated", unit="model units")


def people(
    count: int | None = None, seed: int = 0, fs: float = FS, seconds: float = EPOCH_SECONDS,
    hospital: int = 0, channel: int = 0,
) -> Segments:  # fmt: skip
    """Return `count` epochs of each class from three to ten simulated people, in two records each.

    A record runs through the classes in order. A person keeps the same inhibition and electrode throughout.

    >>> people(12, seconds=2).groups[::12].tolist()
    ['A1', 'A2', 'A3']
    """
    count = min(count or SEGMENTS_A_CLASS, SEGMENTS_A_CLASS)
    signals, rows, starts = [], [], []
    for record, numbers in enumerate(np.array_split(np.arange(count), 2 * np.clip(count // 6, 3, 10))):
        person = f"{'AB'[hospital]}{record // 2 + 1}"
        own = np.random.default_rng([seed, hospital, record // 2])
        inhibition = own.uniform(22, 42), own.uniform(8, 12)
        electrode = 40 * own.lognormal(0, 0.5, 2)[channel]
        for at, label in enumerate(np.repeat(list(EXCESS_GAIN_MV), len(numbers))):
            rng = np.random.default_rng([seed, hospital, record, at, channel + 1])
            signals.append(_segment(label, rng, fs, seconds, inhibition, electrode))
            rows.append((label, f"{person}_{record % 2 + 1}#{at}", person, f"{person}_{record % 2 + 1}"))
            starts.append(at * len(signals[-1]) / fs)
    labels, names, groups, records = map(np.array, zip(*rows, strict=True))
    about = "simulated", "model units", ()
    return Segments(np.array(signals), labels, names, groups, fs, records, *about, np.array(starts))


def _segment(
    label: str, rng: np.random.Generator, fs: float, seconds: float,
    inhibition: tuple[float, float] | None = None, electrode: float | None = None,
) -> FloatArray:  # fmt: skip
    slow, fast = inhibition or (rng.uniform(22, 42), rng.uniform(8, 12))
    spiking_gain = 2.05 + 0.072 * slow  # a line through the onsets of spiking in this model
    excitatory = spiking_gain + rng.uniform(*EXCESS_GAIN_MV[label])
    electrode = electrode or 40 * rng.lognormal(0, 0.5)  # contacts differ, so amplitude is not the answer
    drive = rng.normal(90, 45, SETTLING_STEPS + max(round(seconds * STEPS_A_SECOND), 1))
    potential = _integrate(excitatory, slow, fast, drive)[SETTLING_STEPS:]
    signal = resample(potential - potential.mean(), epoch_length(seconds, fs))
    return np.round(electrode * (signal + rng.normal(0, 0.15, len(signal))))  # as a converter would


@compiled
def _firing(potential: float) -> float:
    return 5 / (1 + np.exp(0.56 * (6 - potential)))


@compiled
def _integrate(excitatory: float, slow: float, fast: float, drive: FloatArray) -> FloatArray:
    """Step five synapses, each a damped second-order filter, and return the pyramidal potential in mV."""
    gain = np.array([excitatory, excitatory, slow, fast, slow])
    rate = np.array([100.0, 100.0, 50.0, 500.0, 50.0])
    contacts, dt = 135.0, 1 / STEPS_A_SECOND
    level, slope, pulses, output = np.zeros(5), np.zeros(5), np.zeros(5), np.empty(len(drive))
    for step in range(len(drive)):
        output[step] = level[1] - level[2] - level[3]
        pulses[0] = _firing(output[step])
        pulses[1] = drive[step] + 0.8 * contacts * _firing(contacts * level[0])
        pulses[4] = _firing(0.25 * contacts * level[0])
        pulses[2] = 0.25 * contacts * pulses[4]
        pulses[3] = 0.8 * contacts * _firing(0.3 * contacts * level[0] - 0.1 * contacts * level[4])
        for k in range(5):
            slope[k] += dt * rate[k] * (gain[k] * pulses[k] - 2 * slope[k] - rate[k] * level[k])
            level[k] += dt * slope[k]
    return output
