"""A trained detector, and its file. That holds no code: the detector is fitted again on opening."""

import io
import json
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import clone

from eegrep import cache, evaluation, own_code
from eegrep._detection import NOTICE
from eegrep.checks import AnyArray, FloatArray, check_number, check_positive, check_whole
from eegrep.datasets.own.notes import listed
from eegrep.evaluation.validation import _libraries
from eegrep.papers import catalogue, comparison, contest
from eegrep.storage import write_whole

FORMAT, SCHEMA = "eegrep model", 1
ARRAYS = ("rows", "seizure", "groups", "digests")
KINDS = {
    "detector": str, "title": str, "unit": str, "own_code": bool, "channel_axis": bool, "choices": dict,
    "channels": list, "notes": list, "fingerprint": list, "seed": int,
}  # fmt: skip


class Model:
    """A detector with all that is needed to apply it. `eegrep.train` makes one, and `Model.open` reads one.

    `about` is the content of its `model.json`. Print it for a summary.
    """

    def __init__(self, about: dict[str, Any], arrays: dict[str, AnyArray], detector: Any) -> None:
        self.about, self._arrays, self._detector = about, arrays, detector
        self._notes: list[str] = []
        rows, seizure, groups, _ = (arrays[name] for name in ARRAYS)
        with own_code.blamed_on(about["detector"]), _libraries().limit(limits=1):
            has_stages = contest._has_two_stages(detector)
            unfitted = (
                evaluation.seeded(detector.model(), detector.random_state) if has_stages else clone(detector)
            )
            self._fitted = evaluation.fit_with_groups(unfitted, rows.copy(), seizure, groups)

    @classmethod
    def open(cls, path: str | PathLike[str], detector: Any = None, n_jobs: int = 1) -> "Model":
        """Read a model's file.

        :param detector: For a detector of your own, its `file.py:function` or the classifier, once more.
        """
        about, arrays = _read(Path(path).expanduser())
        if about["own_code"] and detector is None:
            raise ValueError(
                f"{path} needs the detector {about['detector']}, which is not one of eegrep's, and a "
                "model runs no code; if you trust that code, name it again with --detector file.py:function"
            )
        if detector is not None and not about["own_code"]:
            raise ValueError(f"{path} has eegrep's own detector {about['detector']}; leave detector out")
        with own_code.blamed_on(str(path)):
            if about["own_code"]:
                made = prepared(detector, about["rate"], about["seed"], n_jobs)
            else:
                made = catalogue.detector(about["detector"], about["rate"], **about["choices"], n_jobs=n_jobs)
            model = cls(about, arrays, made)
            now, then = model._fingerprint(), about["fingerprint"]
        if len(now) != len(then) or not np.allclose(now, then, rtol=1e-4, atol=1e-6):
            model._notes.append(
                "The detector no longer answers as it did when it was trained, so its code or a library has "
                "changed, and its held-out score may not hold; train it again"
            )
        return model

    def save(self, path: str | PathLike[str], overwrite: bool = False) -> None:
        """Write the model's file."""
        check_free(path := Path(path).expanduser(), overwrite)
        members = {
            "model.json": json.dumps(self.about, indent=1, ensure_ascii=False, allow_nan=False).encode()
        }
        for name, values in self._arrays.items():
            np.save(content := io.BytesIO(), values, allow_pickle=False)
            members[f"{name}.npy"] = content.getvalue()
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, member in members.items():  # undated, so that one model is always one file
                archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
        write_whole(path, packed.getvalue())

    def __str__(self) -> str:
        lines = [f"  {name:<13}{fact}" for name, fact in facts(self.about).items()]
        lines += ["", "  Threshold  Sensitivity  Specificity  (of held-out epochs)"]
        for each in self.about["held_out"]["thresholds"]:
            lines.append(
                f"  {each['threshold']:>9g}  {each['sensitivity']:>11.0%}  {each['specificity']:>11.0%}"
            )
        notes = [*self.about["notes"], *self._notes]
        return "\n".join([*lines, "", *(f"Note: {each}" for each in notes), NOTICE])

    @property
    def _seconds(self) -> float:
        return self.about["epoch_samples"] / self.about["rate"]

    def _rows(self, epochs: FloatArray) -> AnyArray:
        """`epochs` are (epochs, channels, samples), in the model's band and at its rate."""
        signals = epochs if self.about["channel_axis"] else epochs[:, 0]
        keeping = cache._keeping.set(False)
        try:
            return contest.measure({self.about["detector"]: self._detector}, signals)[self.about["detector"]]
        finally:
            cache._keeping.reset(keeping)

    def _outputs(self, rows: AnyArray) -> FloatArray:
        with own_code.blamed_on(self.about["detector"]), _libraries().limit(limits=1):
            return contest._scores(self._fitted, rows, self._arrays["seizure"])

    def _fingerprint(self) -> list[float]:
        """Return numbers that change if the features or the fitting do."""
        shape = 1, len(self.about["channels"]), self.about["epoch_samples"]
        noise = np.random.RandomState(0).normal(size=shape[::2])  # NumPy keeps this stream for ever
        probe = self._rows(self.about["amplitude"] * np.broadcast_to(noise, shape).copy())
        rows = self._arrays["rows"]
        return [
            *probe.ravel()[:20].astype(float).tolist(),
            *self._outputs(rows[:: len(rows) // 20 + 1]).tolist(),
        ]


def prepared(detector: Any, rate: float, seed: int, n_jobs: int) -> Any:
    """Return the unfitted, seeded classifier that a text or an object stands for."""
    made = comparison._prepared(str(detector)[:60], detector, rate, seed, n_jobs)
    if contest._has_two_stages(made):
        made.n_jobs = n_jobs
    return made


def check_free(path: Path, overwrite: bool) -> None:
    if path.is_dir() or (path.exists() and not overwrite):
        raise FileExistsError(
            f"{path} exists; choose another name" + ", or pass --overwrite" * path.is_file()
        )


def facts(about: dict[str, Any]) -> dict[str, str]:
    """Return a model in a few lines."""
    origin, score, (low, high) = about["learnt_from"], about["held_out"], about["band"]
    source = origin["dataset"] + " (not real EEG)" * origin["simulated"]
    who = f"{len(origin['people'])} people" if origin["people"] else f"{len(origin['records'])} records"
    who += f", without {listed(origin['left_out'])}" * bool(origin["left_out"])
    seconds = about["epoch_samples"] / about["rate"]
    accuracy = "{:.0%} ({:.0%} to {:.0%})".format(*score["balanced_accuracy"])
    return {
        "Detector": about["title"],
        "Learnt from": f"{source}: {origin['epochs']} epochs, chosen from {who}",
        "Rings at": f"the class {origin['positive']}",
        "Channels": ", ".join(each or "one, not named" for each in about["channels"]),
        "Epochs": f"{seconds:.4g} s at {about['rate']:g} Hz, from {low:g} to {high:g} Hz, in {about['unit']}",
        "Held out": f"on other {score['kept_apart']}, AUC {score['auc']:.2f} and balanced accuracy "
        f"{accuracy} at threshold {about['threshold']:g}",
    }


def _read(path: Path) -> tuple[dict[str, Any], dict[str, AnyArray]]:
    if not path.is_file():
        raise FileNotFoundError(f"there is no model {path}; make one with eegrep train")
    try:
        with zipfile.ZipFile(path) as archive:
            about = json.loads(archive.read("model.json"))
            if about["format"] == FORMAT and about["schema"] == SCHEMA:
                arrays = {
                    name: np.lib.format.read_array(archive.open(f"{name}.npy"), allow_pickle=False)
                    for name in ARRAYS
                }
                _check(about, arrays)
                return about, arrays
            newer = check_whole("schema", about["schema"], SCHEMA + 1)
    except (
        ValueError,
        LookupError,
        TypeError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        why = f"it lacks {error}" if isinstance(error, KeyError) and " " not in str(error) else error
        raise ValueError(
            f"{path} is damaged, or no model of eegrep ({why}); copy or train it again"
        ) from error
    raise ValueError(f"{path} has schema {newer}, and this eegrep knows {SCHEMA}; install a newer one")


def _check(about: dict[str, Any], arrays: dict[str, AnyArray]) -> None:
    for name, kind in KINDS.items():
        if not isinstance(about[name], kind):
            raise ValueError(f"{name} is no {kind.__name__}")
    check_whole("epoch_samples", about["epoch_samples"])
    check_whole("channels", len(about["channels"]))
    check_number("threshold", about["threshold"], -np.inf)
    low, high = (
        check_positive("band", each, check_positive("rate", about["rate"]) / 2) for each in about["band"]
    )
    check_positive("band", high - low)
    check_positive("amplitude", about["amplitude"])
    facts(about)
    if len({len(arrays[name]) for name in ARRAYS[:3]}) > 1:
        raise ValueError("its arrays differ in length")
