"""The former home of `sum_rows`."""

from compahtui.core.data.pooling import sum_rows

__all__ = ["sum_rows"]
