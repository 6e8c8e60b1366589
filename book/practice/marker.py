"""Check one notebook's functions for `eegrep mark`: python marker.py REQUEST.json RESULTS.

Each result is a line of JSON, written at once, so that those before a crash are kept.
"""

import ast
import importlib.util
import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import runner

MOST_BYTES = 4 * 2**30


def failure(exercise: dict[str, Any], own: list[str]) -> str:
    """Return why an exercise fails; nothing if it passes.

    Its names come from the student's cells up to its check; failing that the book's, and then the later ones.
    """
    output, before = runner.Output(lambda _: None), exercise["before"]
    sources = own[before:] + exercise["book"] + own[:before]
    theirs = runner.Names([{"source": source} for source in sources], output)
    ours = runner.Names([{"source": source} for source in exercise["book"]], output)
    theirs.update({name: ours[name] for name in exercise["earlier"]})
    try:
        for statement in ast.parse(exercise["code"]).body:
            try:
                exec(compile(ast.Module([statement], []), "the notebook", "exec"), theirs)
            except Exception:  # in a notebook, a slip in a line below the function does not undo it
                if exercise["name"] not in theirs:
                    raise
        ours[exercise["name"]] = theirs[exercise["name"]]
        exec(compile(exercise["check"], "the check", "exec"), ours)
    except NotImplementedError:
        return "not written"
    except BaseException as error:
        if isinstance(error, AssertionError) and str(error).startswith("Not yet. "):
            return str(error).removeprefix("Not yet. ").partition(" Hint: ")[0]
        return " ".join([f"{type(error).__name__}: {error}.", *getattr(error, "__notes__", [])])
    return ""


def main(request: str, results: str) -> None:
    given = json.loads(Path(request).read_bytes())
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    runner.set_up()
    spec = importlib.util.spec_from_file_location("output", given["output"])
    assert spec and spec.loader
    sys.modules["output"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["output"])
    del sys.modules["IPython.display"]  # the student's own imports may need the real one
    with Path(results).open("w", buffering=1) as file:
        for exercise in given["exercises"]:
            file.write(json.dumps(failure(exercise, given["cells"])[:400]) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
