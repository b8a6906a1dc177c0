"""Finding, reading, writing and playing audio files."""
