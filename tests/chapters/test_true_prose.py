"""A re-run with other parameters does not describe itself with the defaults' numbers."""

import re
from unittest.mock import patch

import matplotlib.pyplot as plt
from helpers import small
from matplotlib.text import Text

from eegrep.book import chapters

OF_THE_DEFAULTS = r"(?i)\b(?:ten|10)-fold|\b(?:our|its own|choose|we keep) four|\b50 (?:training sets|splits)"


def shown_by(chapter, given, capsys):
    """Return a run's prose, its computed text and tables, and the words of its figures."""
    prose, computed, drawn, namespace = [], [], [], {}

    def display(data, **options):
        computed.extend(data.get(kind, "") for kind in ("text/markdown", "text/plain"))
        drawn.append(options.get("metadata", {}).get("image/png", {}).get("alt", ""))

    def read(figure):
        drawn.extend(text.get_text() for text in figure.findobj(Text))
        plt.close("all")
        return b""

    with (
        patch("eegrep.book.figures._rendered", read),
        patch("eegrep.book.figures.display", display),
        patch("eegrep.book.output.display", display),
        patch("eegrep.book.verdicts.display", display),
        patch("eegrep.book.study.update_display", display),
    ):
        for cell in chapters.source(chapter).cells:
            if cell.cell_type == "markdown":
                prose.append(cell.source)
            else:
                exec(cell.source, namespace)
                namespace.update(given if "parameters" in chapters.tags(cell) else {})
    computed += [capsys.readouterr().out, *(each.to_string() for each in namespace["study"].tables.values())]
    return [" ".join(" ".join(each).split()) for each in (prose, computed, drawn)]


def test_three_folds_and_two_features_are_not_called_ten_and_four(capsys):
    prose, computed, drawn = shown_by("fuzzy_alm", small("fuzzy_alm", folds=3, n_features=2), capsys)
    assert "over 3 splits" in computed and "ALM, leak-free" in computed and "ALM, leak-free" in drawn
    assert re.findall(OF_THE_DEFAULTS, " ".join([prose, computed, drawn])) == []
