import math
from itertools import product

import numpy as np
import pytest

from tests.kit import titles
from tests.store.made_tracks import add_tracks
from timbrel import Filter
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.search.fit.score_fit import ScoreFit
from timbrel.search.ranking import by_fit


def likelihood(scores, names):
    """A plain transcription. A family plays if one of its two likeliest members does."""
    total, members = 1.0, set()
    for name in names:
        own = FAMILIES.get(name, [name])
        total *= 1 - math.prod(sorted(1 - scores[member] for member in own)[:2])
        members.update(own)
    return total * math.prod(1 - scores[name] for name in INSTRUMENTS if name not in members)


@pytest.fixture
def many(demo_copy):
    add_tracks(demo_copy.folder, 300, 12)
    return demo_copy


@pytest.mark.parametrize("names", [["piano"], ["bowed"], ["guitar", "bass", "drums"], ["harp"]])
def test_a_search_gives_the_likeliest_line_ups_first(many, names):
    expected = sorted(likelihood(track.instruments, names) for track in many.tracks())[::-1]
    matches = many.search(where=Filter(only_instruments=names), duplicates=True)
    assert [match.score for match in matches] == pytest.approx(expected[:10], abs=2e-3)
    for match in matches:
        assert match.score == pytest.approx(likelihood(match.track.instruments, names), abs=1e-5)


@pytest.mark.parametrize("names", [["violin", "cello"], ["acoustic-guitar", "bass"]])
def test_as_a_filter_a_line_up_takes_its_near_misses(many, names):
    def against_the_likeliest(track):
        best = math.prod(max(p, 1 - p) for p in track.instruments.values())
        return likelihood(track.instruments, names) / best

    ratios = {track.id: against_the_likeliest(track) for track in many.tracks()}
    listed = {track.id for track in many.tracks(Filter(only_instruments=names))}
    assert (
        {n for n in ratios if ratios[n] > 0.11} <= listed <= {n for n in ratios if ratios[n] > 0.09}
    )
    assert any(ratios[n] < 0.9 for n in listed)


def test_what_is_wanted_beside_a_line_up_may_play(demo):
    assert titles(demo.tracks(Filter(only_instruments=["guitar"], title="gravel"))) == []
    where = Filter(
        only_instruments=["guitar"], with_instruments=["drums"], with_any=["bass", "harp"]
    )
    assert sorted(titles(demo.search(n=2, where=where))) == ["Basement Door", "Gravel Road"]
    assert "Gravel Road" in titles(demo.tracks(where))


@pytest.mark.parametrize("also", ["voice", "brass", "banjo"])
def test_a_label_that_contradicts_a_line_up_rules_the_track_out(demo_copy, also):
    solo, duo = Filter(only_instruments=["piano"]), Filter(only_instruments=["piano", also])
    assert titles(demo_copy.tracks(solo)) == ["Rain on Glass"]
    demo_copy.label("rain", with_instruments=[also])
    assert "Rain on Glass" not in titles(demo_copy.tracks(solo) + demo_copy.search(where=solo))
    assert "Rain on Glass" in titles(demo_copy.tracks(duo))
    assert titles(demo_copy.search(n=1, where=duo)) == ["Rain on Glass"]


def test_any_of_some_instruments_by_their_usual_spellings(demo):
    found = demo.tracks(Filter(with_any=["Fiddle, bass clarinet"]))
    assert titles(found) == ["Winter Letter", "Wide Valley", "Orchard Walk"]
    assert demo.tracks(Filter(with_instruments=["vocals", "sax"])) == []


@pytest.mark.parametrize("examples", [(), "gravel"])
def test_near_misses_fill_the_list_but_what_is_ruled_out_stays_out(demo, examples):
    where = Filter(with_instruments=["trumpet"], without_instruments=["drums"])
    assert titles(demo.search(examples, where=where)) == ["Town Square"]
    matches = demo.search(examples, 4, where=where, near_misses=True)
    assert (len(matches), matches[0].track.title) == (4, "Town Square")
    assert max(match.track.instruments["drums"] for match in matches) < 0.5


@pytest.mark.parametrize(
    "where",
    [
        Filter(only_instruments=["bowed", "piano"], sounds=["calm"]),
        Filter(with_any=["flute", "oboe"], without_instruments=["drums"], not_sounds=["rock"]),
        Filter(),
    ],
)
def test_the_cheapest_rows_are_those_that_sorting_all_gives(many, monkeypatch, where):
    monkeypatch.setattr(by_fit, "_SAMPLED_ROWS", 30)
    with many._keeper.current() as (catalogue, index):
        fit = ScoreFit(where, catalogue, index)
    costs = fit.costs(np.arange(len(index.ids)))
    for count, share in product([1, 40, 5000], [0, 0.02, 0.5]):
        allowed = np.random.default_rng(count).random(len(costs)) < share
        expected = sorted(np.flatnonzero(allowed), key=costs.__getitem__)[:count]
        assert by_fit.cheapest_rows(fit, allowed, count, math.inf).tolist() == expected
