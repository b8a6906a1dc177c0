"""Harmonic/percussive separation by kernel additive modelling (FitzGerald et al., 2014)."""
