"""Makes plain `pytest --nbval notebooks/` the strict check of the stored runs."""

import json
import os
import re
from collections.abc import Generator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest

RULES = Path(__file__).parent / "tests/chapters/sanitise.cfg"
# Under one reading ANFIS's least squares are singular, and the processor's rounding moves a prediction or two
# of 2,500. That reading can also set the top of a range. Only those numbers may differ, by 0.3 points.
LOOSE = re.compile(
    r'\{[^{}]*"title": "ANFIS: three bells, ten epochs"|(?<=over 14 readings, [-+]\d\.\d to )[-+][\d.]+'
)
NUMBER = re.compile(r"([-+]?\d+\.\d+)")
# Taken before tests/conftest.py hides the data. Any backend but the kernel's own would change the outputs.
KERNEL_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}

collect_ignore_glob = ["notebooks/*.py"]  # looking for doctests in a chapter would run it


class Output(str):
    """Text that equals another if they differ only in the loose numbers, and only a little."""

    def __ne__(self, other: Any) -> bool:
        if LOOSE.split(self) != LOOSE.split(other):
            return True
        ours, theirs = (
            NUMBER.split("".join(LOOSE.findall(each)).replace("p <", "p =")) for each in (self, other)
        )
        return (
            ours[::2] != theirs[::2]
            or any(
                abs(float(one) - float(two)) > (0.301 if one[0] in "+-" else 0.003)  # points have a sign
                for one, two in zip(ours[1::2], theirs[1::2], strict=True)
            )
        )


@pytest.hookimpl(trylast=True)
def pytest_configure(config: pytest.Config) -> None:
    if not (config.getoption("nbval", False) or config.getoption("nbval_lax", False)):
        return
    from nbval.plugin import IPyNbCell

    option = config.option
    option.nbval_current_env = option.nbval_current_env or not option.nbval_kernel_name
    option.nbval_sanitize_with = option.nbval_sanitize_with or str(RULES)
    sanitise_text = IPyNbCell.sanitize

    def sanitise(cell: IPyNbCell, output: Any) -> Any:
        """nbval applies the rules to text alone, and a chapter's results are JSON."""
        text = sanitise_text(cell, json.dumps(output, sort_keys=True) if isinstance(output, dict) else output)
        return Output(text) if isinstance(text, str) else text

    IPyNbCell.sanitize = sanitise


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item: pytest.Item) -> Generator[None, None, None]:
    """nbval starts a notebook's kernel as it sets up the first cell."""
    if item.path.suffix != ".ipynb":
        return (yield)
    with patch.dict(os.environ, KERNEL_ENVIRONMENT, clear=True):
        return (yield)
