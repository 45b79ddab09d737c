"""Analyses beside the tree. Each module declares its `Study` values."""
