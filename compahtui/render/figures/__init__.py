"""Figures for publication. These modules load matplotlib, so import them only where a figure is made."""
