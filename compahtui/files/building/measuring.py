"""The rules and conditions that name a measure. They wait for the table as it is selected and pooled."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.conditions import Condition, meeting
from compahtui.core.data.deriving import Rule, derived
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Labels, Table
from compahtui.core.measures.values import is_measure, with_measures
from compahtui.core.notice import Notice


@dataclass(frozen=True)
class OnMeasures:
    rules: Labels = ()
    conditions: Labels = ()

    @classmethod
    def among(cls, data: Data, rules: Labels, conditions: Labels) -> "OnMeasures":
        """Return those of the rules and conditions that name a measure, or a variable that is made of one."""
        known = {name.casefold() for name in (*data.factors, *getattr(data, "taxonomy", ()), "Species")}
        made, late = set[str](), []

        def waits(name: str) -> bool:
            return name.casefold() in made or (name.casefold() not in known and is_measure(data, name))

        for text in rules:
            rule = Rule.parse(text)
            if any(map(waits, rule.sources)):
                late.append(text)
                made.add(rule.name.casefold())
            known.add(rule.name.casefold())
        return cls(
            tuple(late), tuple(text for text in conditions if waits(Condition.parse(text, known).name))
        )

    def applied(self, table: Table) -> tuple[Table, list[Notice]]:
        """Return the samples that meet the conditions, with the rules' variables, and any warnings."""
        notices = list[Notice]()
        for rule in self.rules:
            sources, found = with_measures(table.factors, table.samples, table, Rule.parse(rule).sources)
            factors, more = derived(sources, table.samples, [rule])
            wanted = {*map(str.casefold, table.factors), Rule.parse(rule).name.casefold()}
            table = replace(
                table, factors={key: each for key, each in factors.items() if key.casefold() in wanted}
            )
            notices += found + more
        if not self.conditions:
            return table, notices
        names = [Condition.parse(text, table.factors).name for text in self.conditions]
        factors, found = with_measures(table.factors, table.samples, table, names)
        meets, more = meeting(self.conditions, factors)
        return table.keep_samples(np.flatnonzero(meets)), notices + found + more
