"""Many tracks, made by perturbing the analyses of a few real ones. Their files do not exist."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np

from timbrel import Library
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.measures import VERSIONS
from timbrel.core.records.passages import VERSION, Passages
from timbrel.store.tracks import blobs

TRACKS_AN_ARTIST = 40
GENRES = ("rock", "pop", "jazz", "classical", "folk", "electronic", "metal", "soul")
_BATCH = 20_000


def add_tracks(folder: Path, count: int, real_tracks: int) -> None:
    """An artist lies between two real tracks, and its tracks scatter as real ones differ."""
    Library(folder).close()
    with closing(sqlite3.connect(folder / "library.db")) as db:
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA cache_size = -500000")
        real = db.execute(
            "SELECT * FROM analyses ORDER BY track_id LIMIT ?", [real_tracks]
        ).fetchall()
        vectors = blobs.matrix([row[4] for row in real], blobs.VECTOR_TYPE)
        scores = blobs.matrix([row[5] for row in real], blobs.SCORE_TYPE)
        stored = dict(
            db.execute(
                "SELECT track_id, content FROM passages ORDER BY track_id LIMIT ?", [real_tracks]
            )
        )
        real_passages = [blobs.read_passages(stored[row[0]], len(INSTRUMENTS)) for row in real]
        spread = (vectors - vectors.mean(axis=0)) / np.sqrt(len(real))
        first = (
            1
            + db.execute("SELECT max(max(id), (SELECT max(id) FROM files)) FROM tracks").fetchone()[
                0
            ]
        )
        random = np.random.default_rng(first)
        for start in range(first, first + count, _BATCH):
            ids = range(start, min(start + _BATCH, first + count))
            artist = np.arange(len(ids)) // TRACKS_AN_ARTIST
            a, b = random.integers(len(real), size=(2, len(ids)))[:, artist]
            share = random.uniform(0, 0.4, (len(ids), 1))[artist]
            noise = random.standard_normal((2, len(ids), len(real)), np.float32)
            made = (
                (1 - share) * vectors[a]
                + share * vectors[b]
                + 0.4 * (noise[0, artist] + noise[1]) @ spread
            )
            heard = (1 - share) * scores[a] + share * scores[b]
            _insert(db, ids, [real[n] for n in a], made, heard, random)
            _insert_passages(db, ids, [real_passages[n] for n in a], real_passages, random)
            db.commit()


def _duration(track_id: int) -> float:
    return 90.0 + track_id * 7 % 400


def _insert_passages(db, ids, templates, real, random) -> None:
    """Each lies between one of its template's and any other, and scatters as real ones differ."""
    scores, vectors = (np.concatenate([getattr(e, n) for e in real]) for n in ("scores", "vectors"))
    spread = np.linalg.cholesky(np.cov(vectors.T) + 1e-9 * np.eye(vectors.shape[1])).T
    [model_id] = db.execute("SELECT model_id FROM passages").fetchone()
    rows = []
    for track_id, own in zip(ids, templates, strict=True):
        other, share = random.integers(len(vectors), size=len(own.ends)), random.uniform(0, 0.4)
        noise = 0.4 * random.standard_normal(own.vectors.shape) @ spread
        made = Passages(
            own.ends * _duration(track_id) / own.ends[-1],
            (1 - share) * own.scores + share * scores[other],
            (1 - share) * own.vectors + share * vectors[other] + noise,
        )
        rows.append((track_id, model_id, VERSION, blobs.passages_blob(made)))
    db.executemany("INSERT INTO passages VALUES (?, ?, ?, ?)", rows)


def _insert(db, ids, templates, vectors, scores, random) -> None:
    tags = [
        (
            f"song {n}",
            f"band{n // TRACKS_AN_ARTIST}",
            f"record{n // 10}",
            GENRES[n // TRACKS_AN_ARTIST % len(GENRES)],
        )
        for n in ids
    ]
    db.executemany(
        "INSERT INTO files VALUES (?, ?, ?, ?, '[0.0]', 0, NULL, NULL, NULL)",
        [
            (n, f"/music/{t[1]}/{t[2]}/{t[0]}.flac".encode(), "0" * 48, random.bytes(16))
            for n, t in zip(ids, tags, strict=True)
        ],
    )
    db.executemany(
        "INSERT INTO tracks (id, file_id, offset, duration, title, artist, album, genre, year) "
        "VALUES (?, ?, 0, ?, ?, ?, ?, ?, ?)",
        [(n, n, _duration(n), *t, 1960 + n // 10 % 65) for n, t in zip(ids, tags, strict=True)],
    )
    db.executemany(
        "INSERT INTO words (rowid, title, artist, album, genre) VALUES (?, ?, ?, ?, ?)",
        [(n, *t) for n, t in zip(ids, tags, strict=True)],
    )
    measured = {
        "tempo": random.normal(118, 25, len(ids)).clip(50, 200).round(1),
        "key": random.integers(24, size=len(ids)),
        "energy": random.random(len(ids)).round(3),
    }
    for name, values in measured.items():
        db.executemany(
            "INSERT INTO measures VALUES (?, ?, ?, ?)",
            [(n, name, VERSIONS[name], x) for n, x in zip(ids, values.tolist(), strict=True)],
        )
    db.executemany(
        "INSERT INTO analyses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            (
                n,
                *row[1:4],
                vector.tobytes(),
                score.tobytes(),
                row[6][:4] + random.bytes(len(row[6]) - 4),
                *row[7:],
            )
            for n, row, vector, score in zip(
                ids,
                templates,
                vectors.astype(blobs.VECTOR_TYPE),
                scores.astype(blobs.SCORE_TYPE),
                strict=True,
            )
        ],
    )
