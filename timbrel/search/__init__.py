"""Examples, ranking, filters, playlists, previews and plots."""
