"""Make a stored run small: fewer colours where the eye cannot tell, and WebP where Jupyter needs no PNG."""

import base64
import io
import re

import numpy as np
from nbformat import NotebookNode
from PIL import Image
from scipy import ndimage

from eegrep.book import _toc
from eegrep.book.run import _labels

# How far a colour may move, of 255 in any primary: in an area or a straight line, and on a smoothed edge.
IN_AREAS, ON_EDGES = 6, 40
LINE_PIXELS = 40


def shrink(page: str, notebook: NotebookNode) -> None:
    """Recode each picture, and keep only those of its pictures for slides that a slide shows."""
    outline = _toc.ROOT / f"book/slides/{_toc.chapter_of(page)}.md"
    on_slides = set(re.findall(r"(?m)^@figure (\S+)", outline.read_text("utf-8") if outline.exists() else ""))
    for cell in notebook.cells:
        for output in (each for each in cell.get("outputs", []) if "eegrep" in each.get("metadata", {})):
            data, extras = output.data, output.metadata.eegrep
            if on_slides.isdisjoint(_labels.of(cell)):
                extras.pop("slides", None)
            for name in extras.keys() & {"narrow", "slides"}:
                extras[name] = [recoded(each, "webp") for each in extras[name]]
            if "card" in extras:
                extras.card.picture = recoded(extras.card.picture, "webp")
            if "image/png" in data:
                data["image/png"] = recoded(data["image/png"], "png")
            else:
                data["text/html"] = re.sub(
                    r'(?<=src="data:image/)png;base64,([^"]+)',
                    lambda found: f"webp;base64,{recoded(found[1], 'webp')}",
                    data["text/html"],
                )


def recoded(picture: str, kind: str) -> str:
    """Take and return base64."""
    image = _fewer_colours(Image.open(io.BytesIO(base64.b64decode(picture))))
    options = {"optimize": True} if kind == "png" else {"lossless": True, "quality": 80, "method": 4}
    image.save(packed := io.BytesIO(), kind, **options)
    return base64.b64encode(packed.getvalue()).decode()


def _fewer_colours(image: Image.Image) -> Image.Image:
    """Go through the colours, commonest first, and keep those that have no near one among the kept."""
    pixels, colours = np.asarray(image), np.reshape(image.getpalette() or [], (-1, 3)).astype(int)
    counts, slack = np.bincount(pixels.ravel(), minlength=len(colours)), np.full(len(colours), ON_EDGES)
    grey = np.asarray(image.convert("L"))
    for values, size, spread in (
        (grey, (3, 3), IN_AREAS),
        (pixels, (1, LINE_PIXELS), 0),
        (pixels, (LINE_PIXELS, 1), 0),
    ):
        is_even = ndimage.morphological_gradient(values, size) <= spread
        slack[np.bincount(pixels[is_even], minlength=len(colours)) > 8] = IN_AREAS
    gaps = np.abs(colours[:, None] - colours).max(axis=2)
    kept: list[int] = []
    for each in sorted(np.flatnonzero(counts).tolist(), key=lambda each: (slack[each], -counts[each])):
        if not kept or gaps[each, kept].min() > slack[each]:
            kept.append(each)
    # Edges take one of as few of those as will do, since a scatter of near colours packs badly.
    few: list[int] = []
    for each in sorted(kept, key=lambda each: -counts[each]):
        if not few or gaps[each, few].min() > ON_EDGES:
            few.append(each)
    kept.sort(key=lambda each: colours[each].sum())
    gaps = gaps[:, kept]
    is_offered = np.isin(kept, few) & (gaps <= slack[:, None]) & (slack[:, None] > IN_AREAS)
    nearest = (gaps - 256 * is_offered).argmin(axis=1).astype(np.uint8)
    result = Image.fromarray(nearest[pixels])
    result.putpalette(colours[kept].astype(np.uint8).tobytes())
    return result
