"""A Jupyter kernel of this very Python, started ahead of the notebook that it will run."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

_PERSONAL = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS")


class _KeptClient(AsyncKernelClient):
    """Connects once for all of a kernel's notebooks, since connecting ends with 0.2 s of listening."""

    is_ready = False

    def start_channels(self, *channels: Any, **named: Any) -> None:
        if not self.is_ready:
            super().start_channels(*channels, **named)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        if not self.is_ready:
            await super().wait_for_ready(timeout)
        self.is_ready = True


class _OwnKernel(AsyncKernelManager):
    """Ignores whatever kernels the user has registered, and closes its client when it stops."""

    def __init__(self) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), client_factory=_KeptClient)
        self._client: Any = None

    def client(self, **options: Any) -> Any:
        self._client = self._client or super().client(**options)
        return self._client

    def stop(self) -> None:
        if self._client:
            self._client.stop_channels()
        run_sync(self.shutdown_kernel)(now=not self._client)  # with nothing run, it has nothing to tidy

    def wipe(self, environment: Mapping[str, str]) -> None:
        """Forget the last notebook's names, but keep the libraries and compiled kernels."""
        code = f"get_ipython().reset(); __import__('os').environ.update({dict(environment)!r})"
        self._client.execute(code, silent=True)  # the kernel does this before the next notebook's first cell


_kept: ContextVar[tuple[ExitStack, list[_OwnKernel]] | None] = ContextVar("kept", default=None)


@contextmanager
def _shared() -> Iterator[None]:
    """Let the runs in this block take turns in one kernel. One that fails takes its kernel with it."""
    with ExitStack() as stack:
        token = _kept.set((stack, []))
        try:
            yield
        finally:
            _kept.reset(token)


@contextmanager
def started(chapter: str, environment: Mapping[str, str]) -> Iterator[AsyncKernelManager]:
    """Yield a kernel that is already importing what a chapter needs, free of the user's settings."""
    with ExitStack() as own:
        stack, idle = _kept.get() or (own, [])
        try:
            manager = idle.pop() if idle else None
            if manager and run_sync(manager.is_alive)():
                manager.wipe(environment)
            else:
                manager = stack.enter_context(_fresh(chapter, environment))
            yield manager
        except BaseException:
            stack.close()
            raise
        idle.append(manager)


@contextmanager
def _fresh(chapter: str, environment: Mapping[str, str]) -> Iterator[_OwnKernel]:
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
