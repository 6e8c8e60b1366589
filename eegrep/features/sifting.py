"""EMD-signal's sifting, for programs that set its options. `hilbert_huang.decompose` is much faster."""

from PyEMD import EMD

from eegrep.checks import AnyArray

Extrema = tuple[AnyArray, ...]  # times and values of the maxima, the same of the minima, and zero crossings


class Sifter(EMD):
    """EMD-signal's own class, under a released name."""
