"""Core values to views, and views to text lines or figures."""
