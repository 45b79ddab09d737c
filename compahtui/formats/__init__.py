"""Bytes to core values and back, one format to a module."""
