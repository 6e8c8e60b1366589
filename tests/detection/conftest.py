import pytest
from helpers import own_ward

import eegrep


@pytest.fixture(scope="session")
def ward(tmp_path_factory):
    return own_ward(tmp_path_factory.mktemp("ward"), 4)


@pytest.fixture(scope="session")
def model(ward):
    """It rings at noise that is ten times as loud as its background of 30 µV, in the channel L-R."""
    return eegrep.train("band_powers", ward, channel="L-R", patients=r"p\d", folds=4)


@pytest.fixture(scope="session")
def stored(model, tmp_path_factory):
    model.save(path := tmp_path_factory.mktemp("model") / "ward.model")
    return path
