"""The part of --threads that must come before NumPy loads."""

import os
from collections.abc import Sequence


def limit_accelerate(words: Sequence[str]) -> None:
    """Apple's linear algebra cannot be limited once it is loaded, so --threads must reach it this way."""
    for word, following in zip(words, [*words[1:], ""], strict=False):
        flag, joined, count = word.partition("=")
        if flag == "--threads" and (count := count if joined else following).isdecimal():
            os.environ["VECLIB_MAXIMUM_THREADS"] = count
