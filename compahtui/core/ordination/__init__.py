"""Ordination: items as points in a few dimensions."""
