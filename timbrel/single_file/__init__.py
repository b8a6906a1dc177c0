"""Separation and thumbnails of one file, without a library."""
