"""Import what a chapter needs, quickly."""

import gc
from importlib import import_module

from eegrep import papers


def up(chapter: str) -> None:
    """Import a chapter's libraries into a new process, and keep the garbage collector off them for good.

    It would otherwise go through them again and again, which costs a short run about a second.
    """
    gc.disable()
    try:
        import_module("eegrep.book.study")
        papers.module(chapter)
    finally:
        gc.freeze()
        gc.set_threshold(100_000)  # a figure alone is thousands of objects
        gc.enable()
