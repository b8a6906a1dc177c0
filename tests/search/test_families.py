"""A family counts where its two likeliest members together are likely."""

import numpy as np
import pytest

from tests.kit import run, titles
from tests.store.test_storage import sql
from timbrel import Filter
from timbrel.core.instruments import INSTRUMENTS

HEARD = {
    "Gravel Road": {"trumpet": 0.3, "trombone": 0.3, "piano": 0.9},  # 1 - 0.7 * 0.7 = 0.51
    "Late Tram": {"trumpet": 0.3, "trombone": 0.28, "horn": 0.1},  # 0.496
    "Town Square": {"tuba": 0.8},
}


@pytest.fixture
def library_of_brass(demo_copy):
    for track in demo_copy.tracks():
        names = (*INSTRUMENTS, "speech", "choir")
        scores = np.array([HEARD.get(track.title, {}).get(name, 0) for name in names], "<f4")
        change = f"scores = x'{scores.tobytes().hex()}' WHERE track_id = {track.id}"
        sql(demo_copy.folder, f"UPDATE analyses SET {change}")
    for index in demo_copy.folder.glob("*.faiss"):
        index.unlink()
    return demo_copy


def test_filters_counts_and_scores_agree_on_it(library_of_brass):
    matches = library_of_brass.search(where=Filter(with_instruments=["brass"]))
    assert titles(matches) == ["Town Square", "Gravel Road"]
    assert [match.score for match in matches] == pytest.approx([0.8, 0.51], abs=1e-4)
    assert len(library_of_brass.tracks(Filter(without_instruments=["brass"]))) == 10
    counts = library_of_brass.instrument_counts()
    assert (counts["brass"], counts["trumpet"], counts["tuba"]) == (2, 0, 1)


def test_a_listing_names_it_only_where_no_member_is_named(library_of_brass):
    lines = run("--library", library_of_brass.folder, "list", "--with", "brass").stdout.splitlines()
    assert [line.rpartition("  ")[2] for line in lines[1:]] == ["piano, brass", "tuba"]
