import tracemalloc

import numpy as np
import pytest
from helpers import column, invoke, write_files, zip_bytes
from recordings import edf, load, noise, saved

import eegrep
from eegrep.datasets.own import catalogue
from eegrep.datasets.segments import spread_evenly

EVENTS = "onset\tduration\n100\t300\n"


def peak_of(source, **options):
    tracemalloc.start()
    try:
        assert len(eegrep.load(source, 256, max_segments=20, **options)) == 40
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("layout", ["many files", "one file", "one zip", "one EDF"])
def test_memory_follows_what_is_kept_and_one_file(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(catalogue, "HELD_SAMPLES", 2**16)
    monkeypatch.setattr(catalogue, "SAMPLES_AT_ONCE", 2**16)
    counts = np.random.default_rng(0).integers(-500, 500, 2**23, dtype=np.int16)
    one = {"r.npy": saved(np.save, counts), "r_events.tsv": EVENTS}
    files = {
        "many files": lambda: {
            f"{at % 2}/{at}.npy": saved(np.save, x) for at, x in enumerate(np.split(counts, 16))
        },
        "one file": lambda: one,
        "one zip": lambda: {"r.zip": zip_bytes(one)},
        "one EDF": lambda: {"r.edf": edf({"Cz": counts.astype(float)}, 256), "r_events.tsv": EVENTS},
    }[layout]()
    allowed = 2.5 if layout == "one zip" else 0.5  # as doubles it would be 4 times its size
    assert peak_of(write_files(tmp_path, files), epoch_seconds=10) < allowed * counts.nbytes


@pytest.mark.slow
@pytest.mark.parametrize("between", ["\n", ",", "  "])
def test_text_takes_a_few_times_its_size(tmp_path, monkeypatch, between):
    monkeypatch.setattr(catalogue, "HELD_SAMPLES", 2**16)
    monkeypatch.setattr("eegrep.datasets.own.text.LONG_LINE", 2**17)
    signal = noise(0, 150 * 2560)
    content = column(signal).replace("\n", between)
    assert peak_of(write_files(tmp_path, {"r.txt": content, "r_events.tsv": EVENTS})) < 12 * len(content)
    np.testing.assert_array_equal(eegrep.load(tmp_path, 256).signals.ravel(), signal)


@pytest.mark.parametrize("options", [{}, {"resample": 100}])
def test_a_second_reading_gives_the_segments_of_the_first(tmp_path, monkeypatch, options):
    files = {f"{at % 2}/{at}.edf": edf({"C3": noise(at, 640), "C4": noise(at + 9, 640)}) for at in range(6)}
    options = options | {"channel": "all", "epoch_seconds": 3}
    whole = load(tmp_path, files, **options)
    expected = whole[spread_evenly(whole.labels, 7)]
    monkeypatch.setattr(catalogue, "HELD_SAMPLES", 0)
    thinned = eegrep.load(tmp_path, max_segments=7, **options)
    assert (thinned.sha256, thinned.names.tolist()) == (expected.sha256, expected.names.tolist())
    np.testing.assert_array_equal(thinned.starts, expected.starts)


def test_more_than_fits_is_refused_with_what_would(monkeypatch):
    monkeypatch.setattr(catalogue, "_memory", lambda: 4 * 8 * 100 * 20)
    rows = {"a": noise(0, 30, 100), "b": noise(1, 30, 100)}
    with pytest.raises(ValueError, match="memory; set max_segments to 10 or less"):
        eegrep.load(rows, 100)
    assert len(eegrep.load(rows, 100, max_segments=10)) == 20


@pytest.mark.parametrize(
    "where", ["eegrep.datasets.own.formats.edf.read", "eegrep.datasets.own.people.of_records"]
)
def test_running_out_gives_a_message(tmp_path, monkeypatch, where):
    def run_out(*_):
        raise MemoryError

    monkeypatch.setattr(where, run_out)
    result = invoke(
        "inspect", write_files(tmp_path, {f"{each}/r.edf": edf({"Cz": noise(0)}) for each in "ab"})
    )
    assert result.exit_code == 1 and "memory ran out" in result.output and "max_segments" in result.output
