"""compahtui against SciPy and fastcluster, on seeded simulated surveys. Run `python -m benchmarks`."""
