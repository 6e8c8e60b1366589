import pytest
from helpers import code_blocks, invoke, options, own_ward, write_files
from PIL import Image

import eegrep


def test_it_reports_what_a_run_would_use(tmp_path):
    ward = write_files(own_ward(tmp_path / "ward", 3), {"photo.jpg": ""})
    given = {"channel": "L-R", "patients": r"p\d", "max_segments": 20}
    result = invoke("inspect", ward, *options(given), "--picture", tmp_path / "look.png")
    report = " ".join(result.output.split())
    # Six records of 64 s give six epochs each, of which the last two touch the seizure.
    assert eegrep.load(ward, **given).counts == {"background": 20, "seizure": 12}
    for fact in (
        "Segments 32, each of 2000 samples (10 s) Rate 200 Hz Unit µV People 3: p0, p1, p2 Channels L-R",
        "Seizures 6, lasting 96 s of the 384 s recorded",
        "keeps 32 of 36",
        "seizure segments: 12, records: 6, people: 3 (the class to detect)",
        "derived as: L minus R",
        "not a known format: photo.jpg",
        "and 1 more",
    ):
        assert fact in report
    assert "more" not in invoke("inspect", ward, *options(given), "--all").output
    assert len(Image.open(tmp_path / "look.png").getcolors(2**16)) > 50


def test_it_describes_segments_of_several_channels(tmp_path):
    ward = own_ward(tmp_path / "ward", 3)
    result = invoke("inspect", ward, "-p", "channels", "R L", "--picture", tmp_path / "look.png")
    report = " ".join(result.output.split())
    assert "Segments 36, each of 2000 samples (10 s)" in report and "Channels R, L" in report
    assert (tmp_path / "look.png").exists()


def test_it_warns_of_what_a_chapter_would_refuse():
    report = invoke("inspect", "simulated", "-p", "max_segments", 2, "-p", "positive", "fit").output
    assert "positive='fit' is not valid" in report and "has 2 of the 5 segments" in report


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "not a path that exists"),
        (["simulated", "-p", "chanel", "Cz"], "Did you mean 'channel'"),
        (["simulated", "-p", "fs", "fast"], "fs='fast'"),
        (["simulated", "--picture", "look.doc"], ".png"),
    ],
)
def test_a_slip_gets_a_message(arguments, words):
    result = invoke("inspect", *arguments)
    assert result.exit_code == 1 and words in result.output


def test_the_manuals_python():
    names = {}
    exec(code_blocks("recordings", "python")[0], names)
    assert names["record"].counts == {"background": 4, "seizure": 2}
