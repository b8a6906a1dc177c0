import io
import tempfile
import threading
import wave
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from tests.kit import PIECES, music, write
from timbrel import Filter
from timbrel.web import uploads
from timbrel.web.server import create_app, token_for


def client_of(library, token=None):
    return TestClient(create_app(library, token), base_url="http://localhost:8642")


@pytest.fixture
def client(demo):
    with client_of(demo) as opened:
        yield opened


def test_the_api_answers_as_python_does(client, demo):
    where = Filter(without_instruments=["drums"], genre="classical")
    reply = client.get(
        "/api/search?like=1&like=2&unlike=3&n=3&without=drums&genre=classical&focus=harmonic"
    )
    assert reply.json() == [
        m.to_json() for m in demo.search([1, 2], 3, unlike=3, where=where, focus="harmonic")
    ]
    assert client.get("/api/playlist?like=1&to=5&n=4").json() == [
        t.to_json() for t in demo.playlist(1, 4, to=5)
    ]
    assert [track["title"] for track in client.get("/api/tracks?q=TRA").json()] == ["Late Tram"]
    assert client.get("/api/search?like=1&format=m3u").text.startswith("#EXTM3U\n")
    assert "/api/search" in client.get("/api/openapi.json").json()["paths"]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("tracks/999", 404),
        ("tracks/" + "9" * 30, 404),
        ("search?with=chello", 400),
        ("search?upload=gone", 404),
        ("search?like=1&n=0", 422),
        ("search?like=1&wiht=piano", 422),
        (f"search?like={PIECES[0]}", 422),
        ("tracks/gravel/audio", 422),
    ],
)
def test_bad_requests_are_explained_and_paths_are_no_ids(client, path, status):
    reply = client.get(f"/api/{path}")
    assert (reply.status_code, bool(reply.json()["detail"])) == (status, True)


@pytest.mark.parametrize("suffix", ["flac", "wav"])
@pytest.mark.parametrize("route", ["audio", "preview"])
def test_ranges_are_slices_of_the_whole(library, tmp_path, suffix, route):
    library.index(write(tmp_path / f"a.{suffix}", music(0)))
    client, url = client_of(library), f"/api/tracks/1/{route}"
    whole = client.get(url).content
    if whole.startswith(b"RIFF"):
        with wave.open(io.BytesIO(whole)) as file:
            assert file.getnframes() == 6 * 44100 == (len(whole) - 44) / 4
    late = len(whole) * 3 // 4 + 1
    for asked, expected in {
        "10-99": whole[10:100],
        f"{late}-": whole[late:],
        "-7": whole[-7:],
    }.items():
        reply = client.get(url, headers={"Range": f"bytes={asked}"})
        assert (reply.status_code, reply.content) == (206, expected)
    assert client.get(url, headers={"Range": f"bytes={len(whole)}-"}).status_code == 416


@pytest.mark.parametrize("suffix", ["flac", "opus"])
@pytest.mark.parametrize("route", ["audio", "preview"])
def test_head_gives_the_headers_of_get(library, tmp_path, suffix, route):
    library.index(write(tmp_path / f"a.{suffix}", music(0, 2.0)))
    with client_of(library) as client:
        head, whole = (client.request(how, f"/api/tracks/1/{route}") for how in ("HEAD", "GET"))
    assert (head.status_code, head.content, head.headers) == (200, b"", whole.headers)


def test_a_cover_is_served_only_if_it_is_a_picture(library, folder):
    library.index(folder)
    for data, status in ((b"<svg onload=x>", 204), (b"\x89PNG picture", 200)):
        (folder / "Cover.png").write_bytes(data)
        assert client_of(library).get("/api/tracks/1/cover").status_code == status


@pytest.mark.parametrize(
    "headers",
    [{"Host": "other.example"}, {"Host": "localhost.other.example"}, {"Origin": "http://other.example"},
     {"Origin": "http://localhost:1"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}],
)  # fmt: skip
def test_other_hosts_and_origins_are_refused(client, headers):
    assert client.get("/api/status", headers={"Origin": "http://localhost:8642"}).status_code == 200
    assert client.get("/api/status", headers=headers).status_code == 403


def test_any_other_address_needs_a_token(demo):
    assert [token_for(address, None) for address in ("127.0.0.1", "::1")] == [None, None]
    token = token_for("0.0.0.0", None)
    client = client_of(demo, token)
    for path in ("/", "/api/status", "/api/tracks/1/audio", "/api/status?token=wrong"):
        assert client.get(path).status_code == 401
    assert (
        client.get("/api/status", headers={"Authorization": f"Bearer {token}"}).status_code == 200
    )
    assert token not in str(client.get(f"/?token={token}").url)
    assert client.get("/api/status").status_code == 200


def test_uploads_are_limited_and_deleted(client, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    key = client.post("/api/uploads", content=PIECES[4].read_bytes()).json()["upload"]
    assert client.get(f"/api/search?upload={key}").json()[0]["title"] == "Winter Letter"
    refused = client.post("/api/uploads", content=b"not audio")
    assert (refused.status_code, str(tmp_path) in refused.text) == (422, False)
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 100)
    for body in (bytes(101), iter([bytes(60), bytes(60)])):
        assert client.post("/api/uploads", content=body).status_code == 413
    assert list(tmp_path.iterdir()) == []


def test_an_upload_does_not_block_other_requests(client, demo, monkeypatch):
    started, release, real = threading.Event(), threading.Event(), demo.example

    def held_up(*arguments, **options):
        started.set()
        assert release.wait(30)
        return real(*arguments, **options)

    monkeypatch.setattr(demo, "example", held_up)
    with ThreadPoolExecutor() as threads:
        upload = threads.submit(client.post, "/api/uploads", content=PIECES[0].read_bytes())
        assert started.wait(30)
        assert len(client.get("/api/search?like=1").json()) == 10
        release.set()
        assert upload.result().status_code == 200
