import re
import shutil
from itertools import pairwise

import numpy as np
import pytest
from fastapi.testclient import TestClient

import timbrel
from tests.kit import music, run, run_json, titles, write
from tests.search.passages.conftest import BRASS, PIANO, QUARTET, ROCK
from tests.servers.navidrome import PASSWORD, USER, navidrome, song_of
from tests.store.made_tracks import add_tracks
from tests.store.test_storage import sql
from timbrel import FileError, Filter, Library, TimbrelError, UsageError
from timbrel.search.passages.known import HEARD_COLUMNS, KnownPassages
from timbrel.search.passages.rows import PassageRows
from timbrel.store.index import approximate, vector_index
from timbrel.web.server import create_app

# The piano dies away in its last seconds.
PIANO_TIMES, STRINGS_TIMES = pytest.approx((30, 52), abs=3), pytest.approx((66, 90), abs=3)
ONLY_PIANO, WITH_PIANO = Filter(only_instruments=["piano"]), Filter(with_instruments=["piano"])


def times(passage):
    return passage.start, passage.end


def in_medley(matches):
    [match] = [match for match in matches if match.track.title == "Medley"]
    return match


def lies_in(span, start, end):
    return start - 3 <= span.start < span.end <= end + 3


def test_a_track_is_cut_where_its_line_up_changes(spliced):
    passages = spliced.timeline("medley").passages
    assert [passage.end for passage in passages] == pytest.approx([30, 52, 66, 90], abs=3)
    assert [a.end - b.start for a, b in pairwise(passages)] == [0, 0, 0]
    assert (passages[0].start, passages[-1].end) == (0, spliced.track("medley").duration)
    rock, piano, silence, strings = (passage.playing for passage in passages)
    assert ("drums" in rock, piano, silence, "violin" in strings) == (True, ("piano",), (), True)
    assert len(spliced.timeline("garage").passages) == 1


def test_a_quiet_passage_is_no_silence(library, tmp_path):
    library.index(write(tmp_path / "a.flac", np.append(music(ROCK, 12), 0.1 * music(PIANO, 12))))
    assert times(library.passages(where=WITH_PIANO)[0]) == pytest.approx((12, 24), abs=3)


@pytest.mark.parametrize("seconds", [0.3, 3.1, 7])
def test_a_short_track_is_one_passage(library, tmp_path, seconds):
    library.index(write(tmp_path / "a.flac", music(PIANO, seconds)))
    assert list(map(times, library.passages(min_length=0))) == [
        (0, pytest.approx(seconds, abs=0.01))
    ]


def test_instruments_judge_the_passage_and_other_filters_its_track(spliced):
    where = Filter(with_instruments=["piano"], without_instruments=["drums"])
    assert titles(spliced.search(where=where)) == ["Nocturne"]
    assert sorted(titles(spliced.passages(where=where))) == ["Medley", "Nocturne"]
    [match] = spliced.passages(where=Filter(with_instruments=["piano"], genre="folk"))
    assert (match.track.title, times(match), match.playing) == ("Medley", PIANO_TIMES, ("piano",))
    assert lies_in(match.preview, match.start, match.end)


def test_a_track_gives_its_best_passage_unless_more_are_asked_for(spliced):
    where = Filter(without_instruments=["drums"], title="medley")
    assert len(spliced.passages(where=where)) == 1
    both = sorted(map(times, spliced.passages(where=where, per_track=9)))
    assert both == [PIANO_TIMES, STRINGS_TIMES]  # And never the silence.
    assert len(spliced.passages(where=where, per_track=9, per_artist=1)) == 1


def test_short_passages_can_be_left_out(spliced):
    assert titles(spliced.passages(where=WITH_PIANO, min_length=18)) == ["Medley"]
    assert spliced.passages(where=WITH_PIANO, min_length=40) == []


def test_a_clip_finds_its_own_place_also_in_a_cut_file(spliced, tmp_path):
    [match] = spliced.passages(write(tmp_path / "a.mp3", music(QUARTET, 9, start=15)), 1)
    assert (match.track.title, times(match)) == ("Medley", STRINGS_TIMES)
    [match] = spliced.passages(write(tmp_path / "b.mp3", music(BRASS, 9, start=12)), 1)
    assert (match.track.title, times(match)) == ("Closer", pytest.approx((12, 27), abs=3))


def test_an_example_and_instruments_work_together(spliced):
    assert times(spliced.passages("nocturne", 1)[0]) == PIANO_TIMES
    assert "Nocturne" not in titles(spliced.passages("nocturne"))
    bowed = spliced.passages("nocturne", where=Filter(with_instruments=["bowed"]))
    assert times(in_medley(bowed)) == STRINGS_TIMES


@pytest.mark.parametrize(
    ("focus", "example", "start"), [("harmonic", "nocturne", 30), ("percussive", "garage", 0)]
)
def test_a_focus_compares_one_part_of_the_sound(spliced, focus, example, start):
    assert in_medley(spliced.passages(example, focus=focus)).start == pytest.approx(start, abs=3)


def test_a_stretch_may_be_one_of_several_examples_or_one_to_steer_away_from(spliced):
    piano, rock = (spliced.example("medley", start=s, end=s + 18) for s in (33, 3))
    assert titles(spliced.search("medley@0:33-0:51", 1)) == ["Nocturne"]
    for method in (spliced.search, spliced.passages):
        assert method(["medley@33-51", "opener"]) == method([piano, "opener"])
        assert method(["medley", "opener"], start=33, end=51) == method([piano, "opener"])
        assert method("opener", unlike="medley@3-21") == method("opener", unlike=rock)
        assert method("opener", unlike="medley@3-21") != method("opener", unlike="medley@33-51")


@pytest.mark.parametrize(
    ("stretch", "reason"),
    [("40-20", "reversed"), ("56-64", "no sound"), ("2:00-", "ends at 1:30")],
)
def test_a_bad_stretch_gets_an_error_that_says_why(spliced, spliced_folder, stretch, reason):
    for example in ("medley", spliced_folder / "music" / "Medley.flac"):
        with pytest.raises((UsageError, FileError), match=reason):
            spliced.passages(f"{example}@{stretch}")


def test_a_file_may_be_named_like_a_stretch(spliced, tmp_path):
    path = write(tmp_path / "a.flac", music(PIANO)).rename(tmp_path / "live@90-80")
    assert spliced.passages(str(path), 1)[0].playing == ("piano",)


def test_a_label_takes_an_instrument_out_of_every_passage(spliced):
    assert "Medley" in titles(spliced.passages(where=WITH_PIANO))
    spliced.label("medley", without_instruments=["piano"])
    for where in (WITH_PIANO, ONLY_PIANO):
        assert "Medley" not in titles(spliced.passages(where=where, near_misses=True))
    assert ["piano" in each.playing for each in spliced.timeline("medley").passages] == [False] * 4


def test_what_is_said_to_play_does_so_where_it_is_likeliest(spliced):
    spliced.label("medley", with_instruments=["strings", "banjo"])
    where = Filter(with_instruments=["strings"], title="medley")
    assert list(map(times, spliced.passages(where=where, per_track=9))) == [STRINGS_TIMES]
    # The model cannot tell where a banjo plays.
    assert len(spliced.passages(where=Filter(with_instruments=["banjo"]), per_track=9)) == 3


def test_hidden_tracks_give_no_passages(spliced):
    assert len(spliced.passages(where=WITH_PIANO)) == 2
    spliced.hide(genres=["folk"])
    assert titles(spliced.passages(where=WITH_PIANO)) == ["Nocturne"]
    assert "Medley" not in titles(spliced.passages("nocturne"))


def test_a_preview_answers_the_question(spliced):
    for name, start, end in (("piano", 30, 54), ("bowed", 66, 90), ("drums", 0, 30)):
        match = in_medley(spliced.search(where=Filter(with_instruments=[name])))
        assert lies_in(match.preview, start, end)
    assert lies_in(in_medley(spliced.search("nocturne@1-10")).preview, 30, 54)
    assert lies_in(in_medley(spliced.search("garage@1-10")).preview, 0, 30)
    plain = spliced.search("nocturne", where=Filter(without_instruments=["voice"]))
    assert in_medley(plain).preview == spliced.track("medley").thumbnail


def test_a_search_for_tracks_loads_no_index_of_passages(spliced):
    spliced.search("garage@1-10", where=WITH_PIANO)
    assert [path.name for path in spliced.folder.glob("*.faiss")] == ["vectors-all.faiss"]


def test_an_older_library_answers_from_its_timelines_until_it_is_reanalysed(
    spliced, caplog, tmp_path
):
    spliced.close()
    sql(spliced.folder, "DELETE FROM passages")
    assert spliced.status().without_passages == 5
    rough = in_medley(spliced.passages(where=ONLY_PIANO))
    assert times(rough) == pytest.approx((30, 52), abs=6)  # A slice of the timeline.
    assert "5 tracks lack passages" in caplog.text
    assert lies_in(in_medley(spliced.search(where=WITH_PIANO)).preview, 30, 54)
    assert lies_in(in_medley(spliced.search("nocturne@1-10")).preview, 30, 54)
    with pytest.raises(TimbrelError, match="--reanalyse"):
        spliced.passages("nocturne")

    assert spliced.index().analysed == 0
    spliced.index(write(tmp_path / "new.flac", music(PIANO)))
    assert titles(spliced.passages("nocturne")) == ["new"]  # Its example is heard anew.
    assert spliced.index(reanalyse=True).analysed == 5
    assert (spliced.status().without_passages, spliced.check()) == (0, [])


@pytest.mark.parametrize("model", ["90b20ad8cdc4", "f96f7c954a90", "2f2b7c3f02c0"])
def test_the_earlier_models_find_passages_too(library, spliced_folder, model, tmp_path):
    path = spliced_folder / "music" / "Medley.flac"
    library.index(path, model=library.model_file().with_stem(model))
    assert times(library.passages(where=ONLY_PIANO)[0]) == PIANO_TIMES
    clip = write(tmp_path / "a.wav", music(QUARTET, 9, start=15))
    assert lies_in(library.passages(clip)[0], 66, 90)


def test_a_copy_gets_its_passages_without_analysis_and_shows_once(spliced, tmp_path):
    copy = shutil.copy(spliced.track("medley").path, tmp_path / "copy.flac")
    assert spliced.index(copy).analysed == 0
    for duplicates, count in ((False, 2), (True, 3)):
        assert len(spliced.passages(where=WITH_PIANO, duplicates=duplicates)) == count


def test_damaged_passages_are_found_and_made_anew(spliced):
    sql(spliced.folder, "UPDATE passages SET content = x'0102' WHERE track_id = 1")
    assert spliced.check() == ["track 1: its analysis is damaged"]
    with pytest.raises(TimbrelError, match="check --repair"):
        spliced.passages(where=WITH_PIANO)
    spliced.check(repair=True)
    assert (spliced.index().analysed, spliced.check()) == (1, [])


def test_a_large_index_agrees_with_brute_force_as_it_changes(spliced, monkeypatch):
    monkeypatch.setattr(vector_index, "EXACT_LIMIT", 1500)
    monkeypatch.setattr(approximate, "_LEAST_COMPARED", 1500)
    add_tracks(spliced.folder, 2000, 5)
    spliced.passages(1)
    monkeypatch.setattr(vector_index.VectorIndex, "build", None)
    add_tracks(spliced.folder, 20, 5)
    spliced.hide(range(100, 120))
    with spliced._keeper.held() as catalogue:
        index = spliced._keeper.index(catalogue, PassageRows("all"))
        ids = np.array(catalogue.ids_in_path_order())
        known = KnownPassages(catalogue, catalogue.rows(ids.tolist(), HEARD_COLUMNS))
        assert not index.is_exact
        np.testing.assert_array_equal(index.rows_of([2, 110, 2020]), np.isin(index.ids, [2, 2020]))
    directions, found = index.geometry.directions(known.vectors), 0
    singles = np.flatnonzero(np.diff(known.firsts) == 1)[::60][:10]
    for owner in singles:
        order = np.argsort(-directions @ directions[known.firsts[owner]])
        exact = list(dict.fromkeys(ids[known.owners[order]]))[1:11]
        matches = spliced.passages(int(ids[owner]), duplicates=True)
        found += len({match.track.id for match in matches} & set(exact))
    assert found >= 95


def test_the_commands_print_passages(spliced):
    library = "--library", spliced.folder
    shown = run(*library, "show", "medley").stdout
    assert re.search(r"^0:[23]\d-0:5\d piano alone$", shown, re.MULTILINE)
    listed = run_json(*library, "show", "medley")["passages"]
    [found] = run_json(*library, "passages", "--only", "piano", "--min-length", "0:18", "-n", "1")
    assert {key: found[key] for key in ("start", "end", "playing")} == listed[1]
    playlist = run(*library, "passages", "--with", "trumpet", "--format", "m3u").stdout
    start = float(re.search("start-time=(.*)", playlist)[1])
    assert start == pytest.approx(9 + 12, abs=3)  # In its file, of which the track is a part.


def test_the_routes_find_passages(spliced):
    medley = spliced.track("medley").id
    with TestClient(create_app(spliced, None), base_url="http://localhost") as client:
        found = client.get("/api/passages?only=piano&genre=folk").json()
        listed = client.get(f"/api/tracks/{medley}").json()["passages"]
        assert [match["start"] for match in found] == [listed[1]["start"]]
        for route in ("search", "passages"):
            [match] = client.get(f"/api/{route}?like={medley}@33-51&n=1").json()
            assert match["title"] == "Nocturne"
        bad = ["", "like=1@9-3", "like=1@-", "like=1@:-:", "like=/etc@1-2", "min_length=nan"]
        for query in [*bad, "only=piano&per_track=0", "only=kazoo"]:
            assert client.get(f"/api/passages?{query}").status_code in (400, 422), query


def test_passages_and_stretches_can_be_kept(spliced):
    whole = [track for track in spliced.tracks() if not track.is_part]
    with navidrome([song_of(track, track.path.stat().st_size) for track in whole]) as server:
        timbrel.connect(spliced, server.url, user=USER, password=PASSWORD)
        where = Filter(without_instruments=["drums"], genre="folk")
        timbrel.keep_playlist(spliced, "Quiet", "passages", where=where, per_track=5)
        timbrel.keep_playlist(spliced, "Piano", "search", examples="medley@33-51", n=1)
        with Library(spliced.folder) as later:
            assert [each.failure for each in timbrel.renew_kept(later)] == [None, None]
        assert server.titles_in("Quiet") + server.titles_in("Piano") == [["Medley"], ["Nocturne"]]
