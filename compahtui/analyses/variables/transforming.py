"""Stepping a number through its square root and its logarithm, as rules of `derive`."""

import numpy as np

from compahtui.analyses.explanatory import shaping_names, transforming_rule
from compahtui.core.data.deriving import Rule
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.variables import variable
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.files.opening import Opened

_TRANSFORMATIONS = ("sqrt", "root4", "log", "log10", "log1p")


def next_rules(opened: Opened, name: str) -> tuple[tuple[str, ...], str]:
    """The rules under which a variable takes its next form, and a sentence that says what that is."""
    selection, each = opened.source.selection, variable(opened.data.factors, name)
    if each.kind != "number":
        raise DataError(f"{name} is a category, which has no root or logarithm. Move to a number.")
    rules = list(selection.derive)
    own = [text for text in rules if _transforms(Rule.parse(text), name)]
    present = Rule.parse(own[-1]).function if own else None
    rules = [text for text in rules if text not in own[-1:]]
    if name.casefold() in shaping_names(selection):
        raise DataError(
            f"{name} selects or scales the samples, so to transform it would change the table. Make a copy "
            f"instead, with {ref('derive', f'Root {name}=sqrt({name})')}."
        )
    if present not in (None, "sqrt"):
        return tuple(rules), f"Every analysis takes {name} as it is."
    # A root has the same zeros as its number.
    if (least := np.nanmin(each.numbers(samples_of(opened.data)))) < 0:
        raise DataError(
            f"{name} goes down to {least:g}, and a number below 0 has no root or logarithm. Leave it "
            "as it is, "
            "or change its sign or its origin in the file."
        )
    rule = transforming_rule(name, "sqrt" if present is None else "log10" if least > 0 else "log1p")
    return (*rules, rule), f"Every analysis takes {Rule.parse(rule).in_words()}."


def _transforms(rule: Rule, name: str) -> bool:
    return (
        rule.function in _TRANSFORMATIONS
        and rule.name.casefold() == rule.sources[0].casefold() == name.casefold()
    )
