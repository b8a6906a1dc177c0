"""Choosing the passage that stands for a track (Felix, 2016, and the three papers it surveys)."""
