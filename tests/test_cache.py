from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import eegrep
from eegrep import cache

SIGNALS = np.random.default_rng(0).normal(size=(20, 300))
pytestmark = pytest.mark.usefixtures("empty_cache")


@pytest.fixture
def counted():
    def total(signals, factor=1):
        if len(total.calls) == total.stop_at:
            raise KeyboardInterrupt
        total.calls.append(1)
        return pd.DataFrame({"total": signals.sum(axis=1) * factor})

    total.calls, total.stop_at = [], None
    return total


def test_entries_are_keyed_by_samples_parameters_and_code(counted, monkeypatch):
    def computed(*arguments, **keywords):
        counted.calls.clear()
        eegrep.extract(counted, *arguments, **keywords)
        return len(counted.calls)

    assert [
        computed(SIGNALS[:15]),
        computed(SIGNALS[::-1]),
        computed(SIGNALS, factor=1),
        computed(SIGNALS, 2),
    ] == [15, 5, 0, 20]
    monkeypatch.setattr(cache, "version", lambda _: "another")
    cache._code_hash.cache_clear()
    assert computed(SIGNALS) == 20


def test_an_interrupted_run_resumes(counted):
    counted.stop_at = 17
    with pytest.raises(KeyboardInterrupt):
        eegrep.extract(counted, SIGNALS)
    counted.calls, counted.stop_at = [], None
    np.testing.assert_array_equal(eegrep.extract(counted, SIGNALS).total, SIGNALS.sum(axis=1))
    assert len(counted.calls) == 4


def test_damaged_entries_are_computed_again(counted, empty_cache):
    first = eegrep.extract(counted, SIGNALS)
    damages = [lambda b: b"", lambda b: b[:-5], lambda b: b.replace(b".", b".1"), lambda b: b"\xff" * 80]
    for path, damage in zip(empty_cache.glob("features/*/*"), damages, strict=False):
        path.write_bytes(damage(path.read_bytes()))
    assert eegrep.extract(counted, SIGNALS).equals(first) and len(counted.calls) == 24


def test_runs_at_once_do_no_harm(counted, empty_cache):
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: eegrep.extract(counted, SIGNALS), range(4)))
    assert all(table.equals(tables[0]) for table in tables)
    assert len(list((empty_cache / "features/total").iterdir())) == 20


def test_an_unwritable_cache_still_gives_the_result(counted, empty_cache):
    empty_cache.write_text("a file in the way")
    assert len(eegrep.extract(counted, SIGNALS)) == 20


def test_workers_and_the_cache_change_no_bit_and_keep_the_notes():
    cold, warm = (eegrep.extract(eegrep.band_features, SIGNALS, 100, n_jobs=n) for n in (2, 1))
    direct = eegrep.band_features(SIGNALS[3], 100)
    assert cold.equals(warm) and warm.iloc[3].equals(direct.iloc[0]) and warm.attrs == direct.attrs
