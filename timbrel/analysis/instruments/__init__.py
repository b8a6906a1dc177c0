"""Instrument scores: a network, fused with cluster signatures (Donnelly and Sheppard, 2014)."""
