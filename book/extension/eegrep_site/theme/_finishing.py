"""Make each page light and accessible, where the themes offer no setting for that."""

import re
from pathlib import Path

from fontTools import subset
from sphinx.application import Sphinx

from eegrep.book import fonts

# The icons have a font too, search has a page of its own, and the rest serve what the book does not use.
UNUSED = (
    "fontawesome|searchtools|language_data|searchindex|sphinx_highlight|sphinx-thebe|togglebutton|design-tabs"
)
BEFORE_PAINTING = """<script>{
  const root = document.documentElement.dataset;
  if (root.mode !== "light" && root.mode !== "dark") root.mode = "auto";
  const wanted = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.theme = root.mode === "auto" ? wanted : root.mode;
}</script>"""
SEARCH = '<script src="_static/sections.js"></script><script src="_static/search.js"></script>'
CHANGES = [
    (rf'<script[^>]* src="[^"]*/?\b(?:{UNUSED})\.js[^"]*"></script>', ""),
    (rf'<link[^>]* href="[^"]*\b(?:{UNUSED})\.css[^"]*" />', ""),
    (r"<script>(?:const THEBE_JS_URL|let toggle|var togglebutton)[^<]*</script>", ""),
    (r'<script defer="defer"( src="[^"]*mathjax)', r"<script async\1"),  # or the menu would wait for it
    (r'(<script data-cfasync="false">[^<]*</script>)', lambda found: found[1] + BEFORE_PAINTING),
    (' aria-label="Toggle hidden content"', ""),  # its own words say what a fold holds
    (' role="list"(?= class="citation-list")', ""),  # its entries are no list items
    (r'(search-button-field[^>]*) aria-label="Search"', r"\1"),
    ('<summary>(?=<span class="toctree-toggle")', '<summary aria-label="The pages under this one">'),
]
LETTERS = [*range(0x20, 0x100), *range(0x391, 0x3CA), *range(0x2010, 0x2027), 0x2212]


def finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    site, used = Path(app.outdir), []
    for name in [*app.env.found_docs, "search", "genindex"]:
        page = site / f"{name}.html"
        text = page.read_text("utf-8")
        for pattern, replacement in CHANGES:
            text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
        first = text.find("</figure>") if name != "search" else 0
        text = text[:first] + text[first:].replace("<img ", '<img loading="lazy" ')
        page.write_text(text.replace("</body>", SEARCH * (name == "search") + "</body>"), "utf-8")
        used.append(text)
    _write_fonts(site / "_static", "".join(used))


def _write_fonts(static: Path, pages: str) -> None:
    (static / "fonts").mkdir(exist_ok=True)
    letters = {*LETTERS, *map(ord, set(pages))}
    for file in fonts.SANS + fonts.SERIF:
        # The licence reserves the font's own name.
        name = file.stem.replace("Source", "Book").replace("Pro", "")
        _cut(file, letters, static / f"fonts/{name}.woff")
    for family, file in fonts.LICENCES.items():
        (static / f"fonts/{family}-LICENSE.txt").write_bytes(file.read_bytes())
    style = (static / "styles/pydata-sphinx-theme.css").read_text("utf-8")
    icons = {ord(each) for each in re.findall(r'--pst-icon-[\w-]+:"(.)"', style)}
    for name in set(re.findall(r"\bfa-[\w-]+", pages)):
        icons |= {int(each, 16) for each in re.findall(rf'\.{name}:before[^{{]*{{content:"\\(\w+)"', style)}
    for file in static.glob("vendor/fontawesome/**/fa-[sb]*.ttf"):
        _cut(file, icons, static / f"fonts/icons-{file.stem.split('-')[1]}.woff")


def _cut(font: Path, letters: set[int], target: Path) -> None:
    """Save only these letters of a font, with its notices but not its name."""
    options = subset.Options(
        flavor="woff", hinting=False, name_IDs=[0, 13, 14], layout_features=["kern", "liga"]
    )
    options.drop_tables += ["BASE", "FFTM"]
    cutter, loaded = subset.Subsetter(options), subset.load_font(str(font), options)
    cutter.populate(unicodes=letters)
    cutter.subset(loaded)
    subset.save_font(loaded, str(target), options)
