"""Labelled music, made to order: players, arrangements and studio effects."""
