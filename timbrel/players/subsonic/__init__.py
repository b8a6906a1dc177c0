"""Navidrome and other Subsonic servers: signing in, their ids, and their playlists."""
