"""The user's own modules: telling them from the installed ones, and sending them to workers."""

import gc
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np

_INSTALLED = tuple(f"{Path(each).parent}{os.sep}" for each in (os.__file__, __file__))


def modules() -> list[ModuleType]:
    """Return the imported modules whose source is neither Python's, eegrep's nor an installed library's."""
    # Read from `vars`, since asking for an attribute would make a lazy module load.
    files = {
        module: str(vars(module).get("__file__"))
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and vars(module).get("__name__") == name
    }
    # A package with compiled parts is a library, wherever it lies.
    compiled = {each.__name__.split(".")[0] for each, file in files.items() if file.endswith((".so", ".pyd"))}
    return [
        each for each, file in files.items() if _is_own(file) and each.__name__.split(".")[0] not in compiled
    ]


class Snapshot:
    """A function with the user's modules as they now stand here.

    Pickle would send only their names. A worker would then run what it imported earlier, or what is on disk,
    and miss an edit or a changed global.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        listed = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in modules() if module.__name__ not in listed]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:  # as an array, which joblib shares among its workers if it is large
            self._pickled = np.frombuffer(cloudpickle.dumps(function), np.uint8)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)

    @cached_property
    def _function(self) -> Callable[..., Any]:
        was_collecting = gc.isenabled()
        gc.disable()  # a new worker imports the libraries here, which takes a quarter longer with it
        try:
            return pickle.loads(self._pickled.data)
        finally:
            if was_collecting:
                gc.enable()

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def snapshot(function: Callable[..., Any]) -> Snapshot | None:
    """Return a function's `Snapshot`; None if it holds what cannot be sent, such as an open file."""
    try:
        return Snapshot(function)
    except Exception:  # pickling fails in many ways
        return None


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Raise whatever goes wrong as a ValueError with this name, and the user's line if one is at fault."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_own(frame.filename)]
        kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
        where = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
        raise ValueError(f"{name}: {kind}{error}{where}") from error


def _is_own(file: str) -> bool:
    return (
        file.endswith(".py")
        and not file.startswith(_INSTALLED)
        and not {"site-packages", "dist-packages"} & set(file.split(os.sep))  # noqa: PTH206
    )
