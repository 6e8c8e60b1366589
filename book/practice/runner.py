"""Run a reader's code. This file runs in the page's worker, which has only NumPy.

Every run starts afresh. A name that the code lacks is looked for in the cells above it, and the nearest cell
that makes it is run, silently. So the order of the reader's clicks cannot matter, and a stop loses nothing.
"""

import ast
import builtins
import json
import math
import symtable
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from io import TextIOBase
from types import ModuleType
from typing import Any

import numpy as np

MOST_LETTERS, MOST_LINES, MOST_PICTURES, MOST_POINTS = 10_000, 200, 6, 100_000
OWN = "your code"


class Explained(Exception):
    """An error whose message says it all."""


class Output(TextIOBase):
    """Passes text and pictures to the page as they come, until there are too many."""

    def __init__(self, post: Callable[[str], None]) -> None:
        self.post, self.silent, self.is_cut = post, False, False
        self.letters = self.lines = self.pictures = 0

    def send(self, kind: str, **content: Any) -> None:
        self.post(json.dumps({"kind": kind, **content}))

    def write(self, text: str) -> int:
        if text and not (self.silent or self.is_cut):
            shown = "".join(text[: MOST_LETTERS - self.letters].splitlines(True)[: MOST_LINES - self.lines])
            self.letters, self.lines = self.letters + len(shown), self.lines + shown.count("\n")
            self.send("text", text=shown)
            self.is_cut = shown != text
            if self.is_cut:
                self.send("note", text="The rest of the output is cut.")
        return len(text)

    def picture(self, kind: str, **content: Any) -> None:
        self.pictures += not self.silent
        if not self.silent and self.pictures <= MOST_PICTURES:
            self.send(kind, **content)
        elif not self.silent and self.pictures == MOST_PICTURES + 1:
            self.send("note", text=f"Only the first {MOST_PICTURES} pictures are shown.")

    def show_line(self, x: Any, y: Any = None, square: bool = False) -> None:
        """Draw show_line(y) or show_line(x, y). A table gives a line for each row."""
        rows = np.atleast_2d(_real(x if y is None else y, "show_line", MOST_POINTS))
        across = np.arange(rows.shape[1]) if y is None else _real(x, "show_line", MOST_POINTS)
        if rows.ndim > 2 or across.shape != rows.shape[1:]:
            raise ValueError(
                f"show_line needs an x for each y; their shapes are {across.shape}, {np.shape(y)}"
            )
        x, *lines = ([float(v) if math.isfinite(v) else None for v in row] for row in [across, *rows])
        self.picture("line", x=x, rows=lines, square=bool(square))

    def show_image(self, table: Any) -> None:
        """Draw a table of numbers, with row 0 at the bottom."""
        values = _real(table, "show_image", 20 * MOST_POINTS)
        if values.ndim != 2:
            raise ValueError(f"show_image needs rows and columns; this has the shape {values.shape}")
        finite = values[np.isfinite(values)]
        low, high = finite.min(), finite.max()
        shades = np.nan_to_num((values.clip(low, high) - low) / ((high - low) or 1)) * 255
        ink = shades[::-1].round().astype(np.uint8).tobytes().hex()
        self.picture("image", shape=values.shape, ink=ink, low=f"{low:.3g}", high=f"{high:.3g}")


def _real(given: Any, function: str, most: int) -> Any:
    values = np.atleast_1d(given)
    if np.iscomplexobj(values):
        raise ValueError(f"{function} draws real numbers; give it z.real or np.abs(z)")
    values = values.astype(float)
    if values.size > most:
        raise ValueError(f"{function} draws at most {most:,} numbers; give it a slice")
    if not np.isfinite(values).any():
        raise ValueError(f"{function} was given no finite number to draw")
    return values


class Names(dict[str, Any]):
    """A cell's variables. Those that it lacks come from the cells above it."""

    def __init__(self, above: list[dict[str, Any]], output: Output) -> None:
        from output import check_cases, say  # eegrep.book.output, as the notebooks have it

        super().__init__(__name__="__main__", np=np, say=say, check_cases=check_cases)
        self.update(show_line=output.show_line, show_image=output.show_image)
        self.above, self.output = above, output

    def __missing__(self, name: str) -> Any:
        for at, cell in reversed(list(enumerate(self.above))):
            if name in _made_by(cell["source"]):
                return self.setdefault(name, self.after(at)[name])
            if name in cell.get("absent", []):
                raise Explained(f"{name} needs the notebook. The page has NumPy alone, and no recordings.")
        return self.setdefault(name, vars(builtins)[name])

    def after(self, at: int) -> "Names":
        """Run a cell above, once, and return its variables."""
        cell = self.above[at]
        if "names" not in cell:
            names, was_silent = Names(self.above[:at], self.output), self.output.silent
            if cell.get("note"):
                self.output.send("note", text=cell["note"])
            self.output.silent = True
            try:
                exec(compile(cell["source"], cell.get("title", "the book"), "exec"), names)
            except KeyError as error:  # Python would take it to mean that the name is missing
                raise Explained(f"A cell above failed with KeyError: {error}") from error
            finally:
                self.output.silent = was_silent
            cell["names"] = names
        return cell["names"]


@cache
def _made_by(source: str) -> set[str]:
    try:
        symbols = symtable.symtable(source, "cell", "exec").get_symbols()
    except SyntaxError:  # a cell that the reader has left half-written
        return set()
    return {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}


def run(request: str, post: Callable[[str], None]) -> bool:
    """Run {code, above} or {code, above, name, check}, and return whether all went well.

    Each cell above has its `source`; one of the reader's also has a `title`.
    """
    given, output = json.loads(request), Output(post)
    names = Names(given["above"], output)
    own = {cell["title"]: cell["source"] for cell in given["above"] if "title" in cell} | {OWN: given["code"]}
    with redirect_stdout(output), redirect_stderr(output), warnings.catch_warnings():
        warnings.simplefilter("default")
        warnings.showwarning = lambda message, kind, *_: print(f"{kind.__name__}: {message}")
        try:
            _execute(given["code"], names)
            if "check" in given:
                if given["name"] not in _made_by(given["code"]):
                    raise Explained(f"The check looks for a function named {given['name']}. Keep that name.")
                exec(compile(given["check"], "the check", "exec"), names)
        except BaseException as error:
            output.send("error", text=_explained(error, own)[:MOST_LETTERS])
            return False
    arrays = [name for name in names if name in _made_by(given["code"]) and type(names[name]) is np.ndarray]
    for name in arrays[-1:]:  # in case the code has shown nothing
        way = {1: "show_line", 2: "show_image"}.get(names[name].ndim) if names[name].size > 24 else None
        real = ".real" * bool(way and np.iscomplexobj(names[name]))
        output.send("example", text=f"{way or 'print'}({name}{real})")
    return True


def _execute(code: str, names: Names) -> None:
    """As a notebook does, show the value of the last line."""
    tree = ast.parse(code, OWN)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, OWN, "exec"), names)
    if isinstance(last, ast.Expr):
        value = eval(compile(ast.Expression(last.value), OWN, "eval"), names)
        if value is not None:
            print(repr(value))


def _explained(error: BaseException, own: dict[str, str]) -> str:
    """Return an error as the reader's own lines that led to it, and its message."""
    if hasattr(error, "_render_traceback_"):  # a check's own words
        return "\n".join(error._render_traceback_())
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    said = [f"{type(error).__name__}: {error}".removesuffix(": "), *getattr(error, "__notes__", [])]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno or 1))
        said = [f"{type(error).__name__}: {error.msg}"]
    elif isinstance(error, ModuleNotFoundError):
        said = [f"{error.name} is not here. The page has NumPy alone, with show_line and show_image to draw."]
    elif isinstance(error, Explained):
        said = [str(error)]
    lines = [
        f"Line {line} of {title}:\n    {''.join(own[title].splitlines()[line - 1 : line]).strip()}"
        for title, line in dict.fromkeys(places)  # a recursion repeats its lines
        if title in own
    ]
    return "\n".join(lines + said)


def _no_input(*_: Any) -> str:
    raise Explained("A page cannot ask for input. Put the value into the code.")


def set_up() -> None:
    """Stand in for the one function of IPython that a check calls, and for the keyboard."""
    module = sys.modules["IPython.display"] = ModuleType("IPython.display")
    vars(module)["display"] = lambda data, raw: print(data["text/markdown"])
    vars(builtins)["input"] = _no_input
