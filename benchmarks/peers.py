"""Time one peer, in the peers' own environment: python peers.py NAME INPUT.npz. Prints JSON."""

import json
import sys
from typing import Any

import numpy as np
from timing import DELAY, DIM, EPOCHS, THRESHOLDS, best_of

PYUNICORN_MEASURES = (
    "recurrence_rate", "determinism", "average_diaglength", "max_diaglength", "diag_entropy", "laminarity",
    "trapping_time", "max_vertlength", "mean_recurrence_time", "white_vert_entropy",
)  # fmt: skip


def tftb(signal: np.ndarray) -> tuple[float, Any]:
    from scipy.signal import hilbert
    from tftb.processing import smoothed_pseudo_wigner_ville

    windows = {"freq_bins": 512, "twindow": np.hamming(63), "fwindow": np.hamming(511)}
    seconds, plane = best_of(1, lambda: smoothed_pseudo_wigner_ville(hilbert(signal), **windows))
    return seconds, plane[:, 2000].real.tolist()


def accrqa(signal: np.ndarray) -> tuple[float, Any]:
    import accrqa as peer

    on_cpu = {
        "distance_type": peer.accrqaDistance("maximal"),
        "comp_platform": peer.accrqaCompPlatform("cpu"),
    }
    delay, dim, shortest = (np.array([value], dtype=np.intc) for value in (DELAY, DIM, 2))

    def work() -> Any:
        peer.DET(signal, delay, dim, shortest, np.array(THRESHOLDS), **on_cpu)
        peer.LAM(signal, delay, dim, shortest, np.array(THRESHOLDS), **on_cpu)
        return peer.RR(signal, delay, dim, np.array(THRESHOLDS), **on_cpu)["RR"].tolist()

    return best_of(3, work)


def pyunicorn(signal: np.ndarray) -> tuple[float, Any]:
    from pyunicorn.timeseries import RecurrenceNetwork

    def measures(threshold: float) -> float:
        plot = RecurrenceNetwork(signal, dim=DIM, tau=DELAY, threshold=threshold, silence_level=3)
        for name in PYUNICORN_MEASURES:
            getattr(plot, name)()
        return float(plot.transitivity())

    return best_of(2, lambda: [measures(threshold) for threshold in THRESHOLDS])


def pyrqa(signal: np.ndarray) -> tuple[float, Any]:
    from pyrqa.computation import RQAComputation
    from pyrqa.metric import MaximumMetric
    from pyrqa.neighbourhood import FixedRadius
    from pyrqa.settings import Settings
    from pyrqa.time_series import TimeSeries

    def determinism(threshold: float) -> float:
        series = TimeSeries(signal, embedding_dimension=DIM, time_delay=DELAY)
        settings = Settings(series, neighbourhood=FixedRadius(threshold), similarity_measure=MaximumMetric)
        return float(RQAComputation.create(settings, verbose=False).run().determinism)

    return best_of(2, lambda: [determinism(threshold) for threshold in THRESHOLDS])


def anfis_toolbox(inputs: np.ndarray, target: np.ndarray, memberships: np.ndarray) -> tuple[float, Any]:
    from anfis_toolbox import ANFISRegressor

    def error() -> float:
        model = ANFISRegressor(n_mfs=int(memberships), mf_type="bell", optimizer="hybrid", epochs=EPOCHS)
        model.fit(inputs, target)
        return float(np.sqrt(np.mean((model.predict(inputs).ravel() - target) ** 2)))

    return best_of(3, error)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](**np.load(sys.argv[2]))))
