"""A Jupyter kernel of this very Python, started ahead of the notebook that it will run."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

_PERSONAL = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS")


class _OwnKernel(AsyncKernelManager):
    """Ignores whatever kernels the user has registered, and closes its clients when it stops."""

    def __init__(self) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        self._clients: list[Any] = []

    def client(self, **options: Any) -> Any:
        self._clients.append(super().client(**options))
        return self._clients[-1]

    def stop(self) -> None:
        for client in self._clients:
            client.stop_channels()
        run_sync(self.shutdown_kernel)(now=not self._clients)  # with nothing run, it has nothing to tidy


@contextmanager
def started(chapter: str, environment: Mapping[str, str]) -> Iterator[AsyncKernelManager]:
    """Yield a kernel that is already importing what a chapter needs, free of the user's settings."""
    imports = f"__import__('eegrep.book.run.warm').book.run.warm.up({chapter!r})"
    # Its log would break into the progress bar, and after Ctrl-C report the sockets that it has just closed.
    flags = ["--IPKernelApp.log_level=CRITICAL", f"--IPKernelApp.code_to_run={imports}"]
    manager = _OwnKernel()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        variables = {name: value for name, value in os.environ.items() if name not in _PERSONAL}
        variables |= {"IPYTHONDIR": profile, "MATPLOTLIBRC": os.devnull, **environment}
        run_sync(manager.start_kernel)(extra_arguments=flags, env=variables)
        try:
            yield manager
        finally:
            manager.stop()
