"""The `eegrep` command. Each command imports what it needs, so that a typing slip is reported at once."""

import atexit
import gc
import logging
import os
from pathlib import Path
from typing import Any

import click

from eegrep.book import _toc, chapters
from eegrep.book.parameters import Raw
from eegrep.book.run._guards import tidy_when_stopped

FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
Pairs = tuple[tuple[str, str], ...]

PARAMETER_OPTIONS = [
    click.option(
        "-p",
        "--parameter",
        "--parameters",
        "given",
        nargs=2,
        multiple=True,
        metavar="NAME VALUE",
        help="Set a parameter.",
    ),
    click.option(
        "-r",
        "--parameters_raw",
        "raw",
        nargs=2,
        multiple=True,
        metavar="NAME VALUE",
        help="Set one to this very text.",
    ),
    click.option(
        "-f",
        "--parameters_file",
        "files",
        type=click.File("rb"),
        multiple=True,
        help="Set those in a YAML or JSON file.",
    ),
    click.option(
        "-y", "--parameters_yaml", "texts", multiple=True, metavar="YAML", help="Set those in this YAML text."
    ),
]
output = click.option("-o", "--output", type=FOLDER, required=True, help="The folder for the results.")
overwrite = click.option("--overwrite", is_flag=True, help="Replace results that are in the folder.")
repository = click.option(
    "--repository",
    metavar="URL",
    envvar="EEGREP_REPOSITORY",
    show_envvar=True,
    help="The book's git repository, from which a notebook can install eegrep.",
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Spread the work over this Dask cluster.")


def parameter(command: Any) -> Any:
    """Add papermill's four ways to set parameters."""
    for option in reversed(PARAMETER_OPTIONS):
        command = option(command)
    return command


class _Commands(click.Group):
    """Shows a failure that the user can mend as its message, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with tidy_when_stopped():
                return super().invoke(ctx)
        except (click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except MemoryError as error:
            raise click.ClickException("memory ran out; lower max_segments, or choose one channel") from error
        except (ValueError, OSError, RuntimeError) as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands)
@click.version_option(package_name="eegrep")
def main() -> None:
    """Re-run the chapters of a book that replicates four EEG seizure-detection papers."""
    log = logging.getLogger("eegrep")
    log.handlers, log.propagate = [logging.StreamHandler()], False
    log.setLevel(logging.INFO)
    os.environ.update(MPLBACKEND="agg", MATPLOTLIBRC=os.devnull)  # the user's own may not even load
    gc.set_threshold(100_000)  # or it goes through the libraries again and again as they are imported
    atexit.register(gc.freeze)  # or Python's last collection spends half a second on the libraries


@main.command("list")
@click.argument("names", nargs=-1, metavar="[CHAPTER]...")
def list_chapters(names: tuple[str, ...]) -> None:
    """Show the chapters, with their parameters, defaults and meanings."""
    for name in names or chapters.NAMES:
        click.secho(f"{name}: {chapters.title(name)}", bold=True)
        for key, each in chapters.parameters(name).items():
            click.echo(f"  {f'{key} = {each.default!r}':<32} {each.meaning}")
        click.echo()


@main.command()
@click.argument(
    "dataset",
    type=click.Choice(["bonn", "chbmit", "chbmit_clips", "chbmit_montage", "siena_clips"]),
    default="bonn",
)
@click.option("--into", type=FOLDER, help="Fill this folder, for use as EEGREP_DATA, and not the cache.")
@click.option("--hours", type=float, help="CHB-MIT: hours to fetch (104 by default).")
@click.option("--cases", help='CHB-MIT: the cases to draw on, such as "chb01 chb02".')
@click.option("--channel", help="CHB-MIT: the channel that the records must have.")
@click.option("--excerpts", is_flag=True, help="CHB-MIT: only the windows that the chapters show.")
def fetch(dataset: str, into: Path | None, excerpts: bool, **choice: Any) -> None:
    """Download and verify a data set ahead of a class."""
    from eegrep.datasets import TERMS, bonn, chbmit, check_options, clips
    from eegrep.storage import cache_folder, data_folders

    if not into and data_folders()[-1] != cache_folder() / "data":  # it would be gone at exit
        raise OSError(
            f"cannot write into {cache_folder()}; set EEGREP_CACHE to another folder, or pass --into"
        )
    if dataset == "bonn":
        check_options(dataset, **choice, excerpts=excerpts or None)
        bonn.fetch(into)
    elif dataset in clips.SETS:  # every channel comes, whichever is named
        check_options(dataset, **choice, excerpts=excerpts or None)
        clips.fetch(dataset, into)
    elif excerpts:
        chbmit.fetch_excerpts(into)
    else:
        selection = chbmit.select(**choice, into=into)
        click.echo("\n".join(selection.notes))
        selection.fetch()
    click.echo(f"Ready: {TERMS[dataset]}")


@main.command()
@click.argument("path")
@parameter
@click.option(
    "--picture", type=FILE, help="Draw three segments of each class into this .png, .svg or .pdf file."
)
@click.option("--all", "in_full", is_flag=True, help="Shorten no list.")
def inspect(path: str, given: Pairs, picture: Path | None, in_full: bool, **more: Any) -> None:
    """Show what a run would use of your recordings, with each guess and each thing left out."""
    from eegrep.book import inspection

    click.echo(inspection.inspect(path, _from_yaml(more) | _typed(given, more), picture, in_full))


@main.command()
@click.argument("detector")
@parameter
@click.option("-o", "--output", type=FILE, required=True, metavar="MODEL", help="The file for the model.")
@click.option("--threshold", type=float, default=0, help="An epoch rings if its output is above this (0).")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
def train(detector: str, given: Pairs, output: Path, threshold: float, overwrite: bool, **more: Any) -> None:
    """Train a named DETECTOR or file.py:function, score it on held-out people, and save it for detect.

    It takes the parameters that choose data, the detector's own, and leave_out: people not to learn from.
    """
    from eegrep._detection import commands

    click.echo(commands.train(detector, _from_yaml(more) | _typed(given, more), output, threshold, overwrite))


@main.command()
@click.argument("model", type=FILE)
@click.argument("recordings", nargs=-1, required=True, metavar="RECORDING...")
@parameter
@output
@overwrite
@click.option("--threshold", type=float, help="In place of the model's own.")
@click.option(
    "--calibrate", is_flag=True, help="Scale the recordings to the training background, by one gain."
)
@click.option("--gain", type=float, default=1, help="Scale them by this, as an earlier calibration did.")
@click.option(
    "--detector", metavar="FILE.py:FUNCTION", help="Run this code, for a model of your own detector."
)
def detect(model: Path, recordings: tuple[str, ...], given: Pairs, **more: Any) -> None:
    """Run a MODEL over files or folders, and write each recording's alarms as a table and a page.

    This is not a medical device.
    """
    from eegrep._detection import commands

    found = commands.detect(model, recordings, _from_yaml(more) | _typed(given, more), more)
    if len(found.recordings):
        click.echo(f"{found}\n{more['output']}")
    if found.failed:
        raise click.ClickException(
            "some recordings have no results:\n  " + "\n  ".join(found.failed.values())
        )


@main.command()
@click.argument("chapter")
@parameter
@output
@overwrite
@scheduler
@click.option("--figures", type=click.Choice(["pdf", "svg"]), help="Also write each figure in this format.")
def run(
    chapter: str, given: Pairs, output: Path, overwrite: bool, scheduler: str | None, **more: Any
) -> None:
    """Execute a chapter, and write its notebook, an HTML page, results.json and predictions.csv."""
    from eegrep.book.run import runner

    if scheduler:
        from eegrep import parallel

        with parallel.cluster(scheduler):  # fail now if nothing answers; the kernel inherits the address
            os.environ[parallel.SCHEDULER_VARIABLE] = scheduler
    runner.run(chapter, _from_yaml(more) | _typed(given, more), output, overwrite, more["figures"] or "")
    click.echo(output / f"{chapter}.html")


@main.command()
@click.argument("first", type=click.Path(path_type=Path), metavar="A")
@click.argument("second", type=click.Path(path_type=Path), metavar="[B]", required=False)
def diff(first: Path, second: Path | None) -> None:
    """Say what differs between two runs' folders, and whether the gap is more than noise.

    Without B, A is set against the book's stored run of its chapter.
    """
    from eegrep.book._diff import Run, between

    ours = Run.read(first)
    theirs = Run.read(second) if second else Run.stored(ours.results["chapter"])
    click.echo("\n\n".join(between(ours, theirs)))


@main.command()
@click.argument("chapter")
@click.option(
    "-g", "--grid", nargs=2, multiple=True, required=True, metavar="NAME V1,V2,...", help="Vary a parameter."
)
@parameter
@output
@overwrite
@scheduler
def sweep(
    chapter: str, grid: Pairs, given: Pairs, output: Path, overwrite: bool, scheduler: str | None, **more: Any
) -> None:
    """Run a chapter for each combination of values. The same command again resumes."""
    from eegrep.book.run import sweep as sweeping

    varied = {
        name: [value.strip() for value in values.split(",")] for name, values in _once_each(grid).items()
    }
    fixed = {name: value for name, value in _from_yaml(more).items() if name not in varied} | _typed(
        given, more
    )
    errors = sweeping.sweep(chapter, varied, fixed, output, overwrite, scheduler)
    click.echo(output / "summary.csv")
    if errors:
        raise click.ClickException(
            "some runs failed:" + "".join(f"\n  {run}: {why}" for run, why in errors.items())
        )


@main.command()
@click.option(
    "-o", "--output", type=FOLDER, default="_build/html", show_default=True, help="The folder for the site."
)
@repository
def build(output: Path, repository: str | None) -> None:
    """Build the website from the stored runs. It needs no data."""
    from eegrep.book.run import launch, site

    click.echo(site.build(output, launch.Repository.at(repository)))


@main.command()
@click.argument("folder", type=FOLDER, default="_build/html")
@click.option("--port", type=click.IntRange(0, 65535), default=8642, show_default=True, help="0 is any.")
@click.option("--open/--no-open", "opens", default=True, help="Whether to open it in a browser.")
def serve(folder: Path, port: int, opens: bool) -> None:
    """Serve the built site in FOLDER (_build/html) to this computer, so that its exercises run."""
    from eegrep_site import _server  # on the path since eegrep.book.run was imported

    _server.serve(folder, port, opens, click.echo)


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("--solutions", is_flag=True, help="Write the teacher's copies, and the slides.")
@repository
def handout(folder: Path, solutions: bool, repository: str | None) -> None:
    """Write the lessons, chapters and labs as notebooks for a class. A file that exists is never touched."""
    from eegrep.book.run import handout as handouts
    from eegrep.book.run.launch import Repository

    for path, written in handouts.write(folder, solutions, Repository.at(repository)).items():
        click.echo(f"Wrote {path}" if written else f"Kept {path}, which exists; delete it to get a fresh one")


@main.command()
@click.argument("folder", type=FOLDER)
@click.option("-o", "--output", type=FILE, required=True, metavar="TABLE.csv", help="The file for the table.")
@click.option("--seconds", type=click.FloatRange(1, 3600), default=30, help="The limit for a notebook (30).")
@click.option("--overwrite", is_flag=True, help="Replace the table if it exists.")
def mark(folder: Path, output: Path, seconds: float, overwrite: bool) -> None:
    """Try the book's checks on the notebooks in FOLDER, and write a table of students by exercises.

    This runs the students' code with your rights. Use an account or a container that has nothing to lose.
    """
    from eegrep_site import _marking

    _marking.mark(folder, output, seconds, overwrite, click.echo)
    click.echo(output)


@main.command()
@click.argument("names", nargs=-1, metavar="[CHAPTER]...")
def reproduce(names: tuple[str, ...]) -> None:
    """In a checkout: refresh the stored runs of chapters, with their lessons and audits, and the scorecard.

    To refresh one lesson or audit alone, name it as lessons/NAME or audits/NAME.
    """
    from eegrep.book.run import runner, scorecard

    if not (chapters.ROOT / "README.md").exists():
        raise click.ClickException("reproduce works in a checkout; to re-run a chapter here, use eegrep run")
    for name in names or chapters.NAMES:
        for page in _toc.family(name):
            runner.store(page)
    scorecard.refresh()


def _from_yaml(options: dict[str, Any]) -> dict[str, Any]:
    """Return the parameters of -f and then -y. As in papermill, a later one overrides an earlier."""
    import yaml

    sources = [(file.name, file.read()) for file in options["files"]]
    found: dict[str, Any] = {}
    for name, content in sources + [(f"-y {text!r}", text) for text in options["texts"]]:
        try:
            # As text, like -p: YAML would take the class 010 for eight, and the channel "no" for False.
            values = yaml.load(content, yaml.BaseLoader) or {}
        except yaml.YAMLError as error:
            raise ValueError(f"{name} is not valid YAML: {' '.join(str(error).split())}") from error
        if not isinstance(values, dict):
            raise ValueError(f"{name} must hold lines of the form `name: value`")
        found |= {key: value if value != "" else "null" for key, value in values.items()}
    return found


def _typed(given: Pairs, options: dict[str, Any]) -> dict[str, str]:
    return _once_each((*given, *((name, Raw(value)) for name, value in options["raw"])))


def _once_each(pairs: Pairs) -> dict[str, str]:
    names = [name for name, _ in pairs]
    if repeated := {name for name in names if names.count(name) > 1}:
        raise click.UsageError(f"{', '.join(sorted(repeated))} is given twice; keep one")
    return dict(pairs)
