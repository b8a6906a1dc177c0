"""Keeping the queue of the Music Player Daemon filled."""
