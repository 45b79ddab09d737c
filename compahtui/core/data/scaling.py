"""Multiplying and dividing each sample's values, as by an area or by the fraction that was sorted."""

import math
import re
from dataclasses import replace

import numpy as np

from compahtui.core.data.pooling import require_finite
from compahtui.core.data.table import Table, find_factor
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.setting_refs import ref


def multiplied(table: Table, by: str) -> Table:
    """Return the table with each sample times a number, or times its own value of the factor `by`."""
    with np.errstate(over="ignore"):
        return _with_values(table, table.values * _per_sample(table, by, "multiply")[:, None])


def divided(table: Table, by: str) -> Table:
    """Return the table with each sample over a number, or over its own value of the factor `by`."""
    with np.errstate(over="ignore"):
        return _with_values(table, table.values / _per_sample(table, by, "divide")[:, None])


def _amount(text: str) -> float:
    """A number, a fraction such as 1/25, or a percentage; NaN for anything else."""
    above, _, below = text.replace(",", ".").replace("%", "/100").partition("/")
    try:
        return float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _per_sample(table: Table, by: str, verb: str) -> Floats:
    setting = ref(f"{verb}_by")
    if math.isnan(_amount(by)):
        texts = find_factor(table.factors, by)
    elif "," in by:
        raise DataError(f'{setting} cannot be "{by}". Write it with a decimal point and no comma.')
    else:
        texts = (by,) * len(table.samples)
    amounts = np.array([_amount(text) for text in texts])
    for sample, text, amount in zip(table.samples, texts, amounts, strict=True):
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise DataError(
                f'Cannot {verb} {sample} by "{text}", where the comma may mark thousands or decimals. '
                f"Write it as {text.replace(',', '')} or as {text.replace(',', '.')}."
            )
        if not 0 < amount < math.inf:
            raise DataError(f'Cannot {verb} {sample} by "{text}". {setting} needs a number above 0.')
    return amounts


def _with_values(table: Table, values: Floats) -> Table:
    # 175 × 0.04 is 7.000000000000001 in binary, and counts must come back whole. A half must stay one too,
    # or it would later round the wrong way.
    neat = np.floor(require_finite(values)) + np.round(2 * (values % 1)) / 2
    return replace(table, values=np.where(np.abs(values - neat) <= 1e-14 * np.abs(neat), neat, values))
