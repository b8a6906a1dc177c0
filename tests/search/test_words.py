import pytest

from tests.kit import names, tagged
from timbrel import Filter, Library

TAGS = {
    "bang": {"title": "Heart", "artist": "!!!", "genre": "R&B", "date": "2011"},
    "dots": {"title": "Heart Two", "artist": "A.D.A.", "genre": "Blues Rock"},
    "glass": {"title": "ガラス", "artist": "Ada feat. Bo"},
    "crow": {"title": "カラス", "artist": "Cy; Bo"},
    "shanghai": {"title": "夜上海", "artist": "Simon & Garfunkel"},
    "at-sea": {"title": "海上", "artist": "Simon", "composer": "J. S. Bach"},
    "korean": {"title": "너를사랑해", "artist": "AC/DC", "albumartist": "Harbour Players"},
    "thai": {"title": "คิดถึงเธอ", "date": "2011", "originaldate": "1975"},
    "heart": {"title": "दिल", "genre": "♥"},
    "party": {"title": "दल"},
}


@pytest.fixture(scope="module")
def worded(tmp_path_factory):
    root = tmp_path_factory.mktemp("worded")
    for number, (name, tags) in enumerate(TAGS.items()):
        tagged(root / "music" / f"{name}.flac", number, **tags)
    with Library(root / "library") as library:
        library.index(root / "music", jobs=1)
        yield library


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"artist": "!!!", "title": "heart"}, "bang"),
        ({"words": "heart !!!"}, "bang"),
        ({"artist": "???", "title": "heart"}, ""),
        ({"title": "!!!"}, ""),
        ({"genre": "R&B"}, "bang"),
        ({"genre": "♥"}, "heart"),
        ({"genre": "&"}, ""),
        ({"artist": "ada"}, "dots glass"),
        ({"artist": "acdc"}, "korean"),
        ({"words": "garfunkel - simon"}, "shanghai"),
        ({"title": "ガラス"}, "glass"),
        ({"title": "ｶﾗｽ"}, "crow"),
        ({"title": "上海"}, "shanghai"),
        ({"title": "사랑"}, "korean"),
        ({"title": "ถึง"}, "thai"),
        ({"title": "दिल"}, "heart"),
        ({"title": "दल"}, "party"),
        ({"words": "bach"}, "at-sea"),
        ({"composer": "bach"}, "at-sea"),
        ({"artist": "harbour"}, "korean"),
        ({"min_year": 1970, "max_year": 1979}, "thai"),
        ({"min_year": 2011}, "bang thai"),
        ({"words": 'heart" OR "x* NEAR('}, ""),
    ],
)
def test_conditions(worded, where, expected):
    assert names(worded.tracks(Filter(**where))) == expected.split()


def test_a_collaboration_counts_for_each_of_its_artists(worded):
    def count(artist):
        return len(worded.search("दिल", where=Filter(artist=artist), per_artist=1))

    assert (count("bo"), count("ada"), count("simon")) == (1, 1, 2)
