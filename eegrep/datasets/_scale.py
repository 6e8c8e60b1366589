"""Notice samples that are unlike EEG in microvolts, by their size or their offset."""

import numpy as np

from eegrep.checks import BoolArray, FloatArray

LIKELY_MICROVOLTS = 0.5, 5000.0  # of a segment's deviation; the public sets have 2 to 1,900
APART = 100  # a unit's prefix is a factor of 1,000, and people differ by about 10
OFFSET_DEVIATIONS, OFFSET_SHARE, OFFSET_MICROVOLTS = 3, 0.1, 1000
UNIT = (
    "Far too large or small for EEG in µV, so the unit may be wrong, and some methods depend on it; "
    "convert the samples to µV (volts times 1e6, millivolts times 1e3), or correct the file's unit"
)
MIXED = (
    "Far larger or smaller than the other segments, so the unit may be wrong or the electrode loose; "
    "give all of them one unit, or leave these out"
)
OFFSET = (
    "Far from zero for their size, and some methods take such an offset for a slow wave; "
    "subtract each segment's mean, or high-pass the recordings"
)


def doubts(means: FloatArray, deviations: FloatArray) -> dict[str, BoolArray]:
    """Return each doubt about these segments, with its remedy, and the segments that raise it."""
    low, high = LIKELY_MICROVOLTS
    usual, found = np.median(deviations), {}
    unlikely = (deviations > 0) & ((deviations < low) | (deviations > high))
    if unlikely.mean() >= 0.5:
        found[UNIT] = unlikely
    elif (apart := unlikely & ((deviations * APART < usual) | (deviations > APART * usual))).any():
        found[MIXED] = apart
    offset = np.abs(means) > OFFSET_DEVIATIONS * deviations
    if offset.mean() >= OFFSET_SHARE or (np.abs(means[offset]) > OFFSET_MICROVOLTS).any():
        found[OFFSET] = offset
    return found


def notes_on(signals: FloatArray) -> dict[str, str]:
    """Return each doubt about these signals, with a note that counts the segments."""
    found = doubts(signals.mean(axis=-1), signals.std(axis=-1))
    counts = {doubt: len(set(np.nonzero(rows)[0])) for doubt, rows in found.items()}  # in any channel
    return {doubt: f"{doubt}: {count} of {len(signals)} segments" for doubt, count in counts.items()}
