"""Which words of a figure its fonts cannot draw."""

import unicodedata
from functools import cache

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.text import Text

from eegrep.book import fonts


def doubts(figure: Figure) -> list[str]:
    """Return a sentence for each kind of word that a drawn figure shows wrongly."""
    texts = {each.get_text() for each in figure.findobj(Text) if each.get_visible()}
    words = sorted({word for text in texts if not text.isascii() for word in text.split()})
    found = {
        "show as boxes, since the font lacks their letters; rename them": [
            word
            for word in words
            if any(each.isprintable() and ord(each) not in _drawable() for each in word)
        ],
        "are drawn backwards and unjoined, in any font; install Matplotlib 3.11 or later": [
            word
            for word in words
            if matplotlib.__version_info__ < (3, 11)
            and {"R", "AL"} & set(map(unicodedata.bidirectional, word))
        ],
    }
    return [f"In a figure, these names {why}: {', '.join(names)}" for why, names in found.items() if names]


@cache
def _drawable() -> set[int]:
    return {
        code for file in (fonts.SANS[0], findfont("DejaVu Sans")) for code in get_font(file).get_charmap()
    }
