"""A stand-in for Navidrome on loopback, after its documented behaviour.

It invents paths from tags, takes only tokens with a fresh salt, and can change all its ids.
"""

import hashlib
import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

USER, PASSWORD = "listener", "pä$$ w&rd"


def song_of(track, size: int) -> dict:
    artist, album = track.artist or "[Unknown Artist]", track.album or "[Unknown Album]"
    suffix = track.path.suffix[1:]
    return {
        "title": track.title,
        "artist": artist,
        "album": album,
        "path": f"{artist}/{album}/01-{track.track_number or 0:02} - {track.title}.{suffix}",
        "size": size,
        "suffix": suffix,
        "duration": int(track.duration),
        "track": track.track_number,
    }


class Navidrome:
    def __init__(self, songs: list[dict]) -> None:
        self.songs, self.url = songs, ""
        self.playlists: list[dict] = []
        self.calls: list[tuple[str, dict]] = []
        self.raw_reply: tuple[int, dict, bytes] | None = None  # Given in place of any answer.
        self._salts: set[str] = set()
        self.renumber("a")

    def renumber(self, prefix: str) -> None:
        self.songs = [
            song | {"id": f"{prefix}{n}", "artistId": f"{prefix}-{song['artist']}"}
            for n, song in enumerate(self.songs)
        ]
        self.by_id = {song["id"]: song for song in self.songs}

    def answer(self, method: str, query: dict[str, list[str]]) -> dict:
        one = {name: values[0] for name, values in query.items()}
        self.calls.append((method, one))
        salt = one.get("s", "")
        token = hashlib.md5((PASSWORD + salt).encode()).hexdigest()
        if (one.get("u"), one.get("t")) != (USER, token) or len(salt) < 6 or salt in self._salts:
            return _failure(40, "Wrong username or password")
        self._salts.add(salt)
        if method == "search3":
            page = self.songs[(first := int(one["songOffset"])) : first + int(one["songCount"])]
            return {"searchResult3": {"song": page} if page else {}}
        if method == "getSong" and one["id"] in self.by_id:
            return {"song": self.by_id[one["id"]]}
        if method == "getArtist":
            for song in self.songs:
                if song["artistId"] == one["id"]:
                    return {"artist": {"id": one["id"], "name": song["artist"]}}
        if method == "getPlaylists":
            return {"playlists": {"playlist": self.playlists}}
        if method == "createPlaylist":
            if "name" in one:
                number = len(self.playlists)
                self.playlists.append({"id": str(number), "name": one["name"], "owner": USER})
            self.playlists[int(one.get("playlistId", -1))]["entry"] = query["songId"]
            return {}
        return {} if method == "ping" else _failure(70, "data not found")


def _failure(code: int, message: str) -> dict:
    return {"status": "failed", "error": {"code": code, "message": message}}


@contextmanager
def navidrome(songs: list[dict]) -> Iterator[Navidrome]:
    mock = Navidrome(songs)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.reply(urlsplit(self.path).query)

        def do_POST(self) -> None:
            self.reply(self.rfile.read(int(self.headers["Content-Length"])).decode())

        def reply(self, query: str) -> None:
            method = urlsplit(self.path).path.removeprefix("/rest/").removesuffix(".view")
            answer = {"status": "ok"} | mock.answer(method, parse_qs(query, keep_blank_values=True))
            body = json.dumps({"subsonic-response": answer}).encode()
            status, headers, body = mock.raw_reply or (200, {}, body)
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        mock.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield mock
        finally:
            server.shutdown()
