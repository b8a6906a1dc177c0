import pytest

from timbrel.core.artists import split_artists


@pytest.mark.parametrize(
    "credit",
    [
        "Ada; Bo Diddle",
        "Ada feat. Bo Diddle",
        "Ada (Feat. Bo Diddle)",
        "Ada ft Bo Diddle",
        "Ada Featuring Bo Diddle",
        "Ada / Bo Diddle",
        "Ada vs. Bo Diddle",
    ],
)
def test_a_collaboration_is_its_artists(credit):
    assert split_artists(credit) == ("Ada", "Bo Diddle")


@pytest.mark.parametrize(
    "band",
    ["Simon & Garfunkel", "Earth, Wind & Fire", "AC/DC", "Little Feat & Friends", "Sunn O)))"],
)
def test_a_band_is_one_artist(band):
    assert split_artists(band) == (band,)
