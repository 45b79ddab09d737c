"""Finding an index by any of its names, and asking where one name has two meanings (Gallagher 1999)."""

import re
from dataclasses import dataclass
from typing import Any

from compahtui.core.resemblance.index import Index
from compahtui.core.settings import Coded


@dataclass(frozen=True)
class IndexName(Coded[Index]):
    """An index by its number or by a name, which may be typed as in prose: "Czekanowski's binary"."""

    def find(self, value: Any) -> Index:
        if isinstance(value, int):
            return super().find(value)
        name = str(value).strip().lower()
        if re.match("[a-z%]", name):
            name = re.sub(r"[\s_]+", "-", re.sub(r"['’]s?\b", "", name.replace("%", "percentage ")))
        if meant := [index for index in self.choices if name in index.shared_names]:
            which = " or ".join(f"{index.code} {index.name} ({index.group.lower()})" for index in meant)
            raise ValueError(f"one index, and authors give that name to two. Say which you mean: {which}")
        return super().find(name)
