"""Execute a chapter through papermill, and write its notebook, page and results.

The slow libraries are imported where they are used, by when the kernel is starting beside them.
"""

from __future__ import annotations

import json
import logging
import pickle
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eegrep import _remembered
from eegrep.book import chapters, parameters
from eegrep.book.run import kernel
from eegrep.book.run._guards import alone_in, tidy_when_stopped
from eegrep.storage import _naming, scratch_in, staged, write_together, write_whole

if TYPE_CHECKING:
    from nbformat import NotebookNode

RESULTS, _PREDICTIONS = "results.json", "predictions.csv"


class RunFailed(RuntimeError):
    """A chapter stopped before its end."""


@contextmanager
def _sharing() -> Iterator[None]:
    """Let the runs in this block share a kernel, and data that they load alike."""
    token = parameters._last_loaded.set({})
    try:
        with kernel._shared():
            yield
    finally:
        parameters._last_loaded.reset(token)


def execute(
    chapter: str, given: Mapping[str, Any], progress: bool = True, for_site: bool = False, figures: str = ""
) -> NotebookNode:
    """Return a chapter executed with the given parameters, in the current working folder.

    :param for_site: Also draw each figure for a phone, and the chapter's card.
    :param figures: With FOLDER/STEM.pdf or .svg, also save each figure there as STEM-N.
    """
    values = parameters.resolve(chapter, given)
    with tidy_when_stopped(), tempfile.TemporaryDirectory() as folder:
        checked = Path(folder, "setting.pickle")
        variables = {parameters.CHECKED_VARIABLE: str(checked), chapters.FOR_SITE_VARIABLE: "1" * for_site}
        variables[chapters._FIGURES_VARIABLE] = figures
        # A stored run computes everything, and a user's file could change a model unseen.
        variables[_remembered.VARIABLE] = "1" * (not for_site and ".py:" not in str(values))
        # The kernel imports its libraries while this process loads and checks the data for it.
        with kernel.started(chapter, variables) as manager:
            from eegrep.book.setting import Setting

            setting = Setting(chapter, given)
            with _naming(Path(folder).parent, "TMPDIR"):
                checked.write_bytes(pickle.dumps(setting))
            del setting  # the kernel holds the data from here on
            return _through_papermill(
                chapter, _prepared(chapter, values), {name: values[name] for name in given}, manager, progress
            )


def _through_papermill(
    name: str, notebook: NotebookNode, values: dict[str, Any], manager: Any, progress: bool = True
) -> NotebookNode:
    import papermill
    from nbclient.exceptions import DeadKernelError

    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        executed = papermill.execute_notebook(
            notebook,  # not a path, in which papermill would fill in any braces
            None,
            values,
            request_save_on_cell_execute=False,
            progress_bar={"desc": name, "unit": "cell"} if progress else False,
            km=manager,
        )
    except papermill.PapermillExecutionError as error:
        raise RunFailed(
            f"{name} stopped in cell {error.cell_index}: {error.ename}: {error.evalue}"
        ) from error
    except DeadKernelError as error:
        raise RunFailed(f"{name} lost its kernel; if memory ran out, lower max_segments") from error
    if any(cell.get("execution_count", 0) is None for cell in executed.cells):  # papermill swallows Ctrl-C
        raise KeyboardInterrupt
    return _tidied(executed)


def _prepared(chapter: str, values: Mapping[str, Any]) -> NotebookNode:
    notebook = chapters.source(chapter)
    if values["dataset"] == "simulated":
        notebook.cells[0].source = notebook.cells[0].source.replace("\n", f"\n\n{chapters.SIMULATED}\n", 1)
    if not values.get("extras", True):
        notebook.cells = chapters.without_extras(notebook.cells)
    return notebook


def files_of(
    chapter: str, given: Mapping[str, Any], progress: bool = True, figures: str = ""
) -> dict[str, bytes]:
    """Execute a chapter and return the files of its run, by name. `figures` may be "pdf" or "svg"."""
    with tidy_when_stopped(), tempfile.TemporaryDirectory() as folder:
        notebook = execute(
            chapter, given, progress, figures=figures and f"{folder}/{chapter}-figure.{figures}"
        )
        files = {each.name: each.read_bytes() for each in sorted(Path(folder).iterdir())}
    import nbformat

    from eegrep.book.run import report

    notebook.metadata.pop("jupytext", None)  # a run is not paired with a script
    results = chapters.results(notebook)
    if packed := notebook.cells[-1].outputs[-1].get("metadata", {}).pop("predictions", ""):
        files[_PREDICTIONS] = chapters._unpacked(packed).encode("utf-8-sig")
    texts = {
        f"{chapter}.ipynb": nbformat.writes(notebook),
        f"{chapter}.html": report.page(notebook, chapters.title(chapter)),
        RESULTS: json.dumps(results, indent=1, allow_nan=False, ensure_ascii=False),
    }
    return files | {name: text.encode() for name, text in texts.items()}


def run(
    chapter: str, given: Mapping[str, Any], folder: Path, overwrite: bool = False, figures: str = ""
) -> None:
    """Execute a chapter into a folder. Nothing is written unless it runs to its end."""
    if not parameters.resolve(chapter, given).get("extras", True) and figures:
        raise ValueError("extras=False draws no figures; leave out either that or --figures")
    check_writable(folder)
    protected = [] if overwrite else [RESULTS, f"{chapter}.ipynb", f"{chapter}.html", _PREDICTIONS]
    with alone_in(folder):
        own = re.compile(rf"{chapter}-figure-\d+\.(pdf|svg)")
        drawn = [each.name for each in folder.glob("*") if own.fullmatch(each.name)]
        _check_absent(folder, protected + drawn * (not overwrite))
        files = files_of(chapter, given, True, figures) if figures else files_of(chapter, given)
        _check_absent(folder, protected)  # a run on another machine does not see the lock
        save(files, folder)
        for name in set(drawn) - files.keys():  # they would pass for this run's
            (folder / name).unlink(missing_ok=True)


def _check_absent(folder: Path, names: list[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise FileExistsError(f"{folder / name} exists; choose another folder or pass --overwrite")


def check_writable(folder: Path) -> None:
    """Refuse now, not after the run, a folder that cannot be written."""
    try:
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        with scratch_in(nearest) as probe:
            probe.touch(exist_ok=False)
    except OSError as error:
        raise OSError(f"cannot write into {folder} ({error.strerror}); choose another folder") from error


def save(files: Mapping[str, bytes], folder: Path) -> None:
    """Write all of a run's files or none. A new folder appears in one step; results.json comes last."""
    if folder.exists():
        write_together({folder / name: files[name] for name in sorted(files, key=RESULTS.__eq__)})
        return
    with staged(folder) as draft:
        draft.mkdir()
        for name, content in files.items():
            (draft / name).write_bytes(content)


def store(chapter: str) -> None:
    """Execute a chapter with its defaults, or a lesson or an audit, as the notebook that the site shows."""
    import nbformat

    from eegrep.book.run._shrinking import shrink

    if chapter in chapters.NAMES:
        notebook = execute(chapter, {}, for_site=True)
    else:
        source = chapters.source(chapter)
        with kernel.started(chapter, {chapters.FOR_SITE_VARIABLE: "1"}) as manager:
            notebook = _through_papermill(chapter, source, {}, manager)
    shrink(chapter, notebook)
    write_whole(chapters.path(chapter, ".ipynb"), nbformat.writes(notebook).encode() + b"\n")


def _tidied(notebook: NotebookNode) -> NotebookNode:
    """Drop timings and paths, and fold in JupyterLab what the site folds."""
    import nbformat

    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict({"tags": chapters.tags(cell)} if chapters.tags(cell) else {})
        if {"hide-input", "hide-cell", "remove-input"} & set(chapters.tags(cell)):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "answer" in chapters.tags(cell):
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
    return notebook
