"""Samples in, analysis out. Nothing here knows of files, SQL or terminals."""
