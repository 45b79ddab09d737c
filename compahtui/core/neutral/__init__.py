"""Neutral models: Caswell's test, Etienne's sampling formula and its urn."""
