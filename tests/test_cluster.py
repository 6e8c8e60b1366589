import os
import time

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster
from helpers import invoke, options, results_in, small, start

import eegrep

pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def address():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster.scheduler_address


def test_features_survive_a_killed_worker(address, tmp_path, monkeypatch, empty_cache):
    signals, here = np.random.default_rng(0).normal(size=(64, 300)), os.getpid()
    fatal = signals[30, 0]

    def energies(rows):
        assert os.getpid() != here
        (tmp_path / f"worker {os.getpid()}").touch()
        time.sleep(0.05)
        if rows[0, 0] == fatal and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os._exit(1)
        return eegrep.spwvd_energies(rows, 100)

    alone = eegrep.extract(eegrep.spwvd_energies, signals, 100)
    monkeypatch.setenv("EEGREP_SCHEDULER", address)
    assert eegrep.extract(energies, signals).equals(alone)
    assert (tmp_path / "killed").exists() and len(list(tmp_path.glob("worker *"))) >= 2


def test_a_sweep_and_a_run_give_what_one_core_gives(address, tmp_path):
    given = options(small("ais_rca"))
    remote = [*given, "--scheduler", address]
    assert invoke("run", "ais_rca", *given, "-p", "seed", 1, "-o", tmp_path / "alone").exit_code == 0
    for command in (
        ["sweep", "ais_rca", "-g", "seed", "1,2", *remote, "-o", "sweep"],
        ["run", "ais_rca", "-p", "seed", 1, *remote, "-o", "run"],
    ):
        process = start(*command, cwd=tmp_path, env=os.environ | {"EEGREP_CACHE": str(tmp_path / "cache")})
        output = process.communicate()[0]
        assert process.returncode == 0, output.decode()
    assert (
        results_in(tmp_path / "alone")
        == results_in(tmp_path / "sweep/seed=1")
        == results_in(tmp_path / "run")
    )
    assert pd.read_csv(tmp_path / "sweep/summary.csv").status.tolist() == ["done", "done"]


def test_a_bad_address_is_named(tmp_path):
    result = invoke("run", "ais_rca", "--scheduler", "nonsense://127.0.0.1:9", "-o", tmp_path / "out")
    assert result.exit_code == 1 and "--scheduler" in result.output
