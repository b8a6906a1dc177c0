"""Timbrel inside other players: Subsonic servers and MPD."""
