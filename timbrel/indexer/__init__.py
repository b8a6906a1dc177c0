"""Audio in, analysis out: scanning, tags, the stages and the worker pool."""
