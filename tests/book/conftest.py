from types import SimpleNamespace

import pytest
from helpers import ADDRESS, invoke, serving


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    built = invoke("build", "-o", folder)
    assert built.exit_code == 0, built.output
    return folder


@pytest.fixture(scope="session")
def served(runtime, site):
    with serving(site) as address:
        yield address


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """A second build, with the repository's address, on a machine with no npm. `said` is its warning."""
    folder = tmp_path_factory.mktemp("published")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EEGREP_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setattr("shutil.which", lambda _: None)
        built = invoke("build", "-o", folder, "--repository", f"{ADDRESS}.git/")
    assert built.exit_code == 0, built.output
    return SimpleNamespace(site=folder, said=built.stderr)
