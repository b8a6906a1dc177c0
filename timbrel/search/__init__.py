"""Ranking, filters, playlists and previews."""
