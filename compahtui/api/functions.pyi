# `make docs` writes this file from the analyses' declarations.
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from compahtui.api.results import Analysis
from compahtui.core.options import Options

def run(
    data: Any,
    options: Options | None = ...,
    *,
    cut: int | Literal["auto"] | None = ...,
    cut_level: float | None = ...,
    simprof: bool = ...,
    permutations: int = ...,
    alpha: float = ...,
    label_by: str | None = ...,
    mark_by: str | None = ...,
    letter_by: str = ...,
    cross_by: str | None = ...,
    top: int = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def compare(
    data: Any,
    options: Options | None = ...,
    *,
    cut: int | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    versus: Mapping[str, Any] | Options | None = ...,
    versus_data: Any = ...,
    **changes: Any,
) -> Analysis: ...

def sweep(
    data: Any,
    options: Options | None = ...,
    *,
    cut: int | None = ...,
    vary: str | None = ...,
    values: Sequence[str] = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def consensus(
    data: Any,
    options: Options | None = ...,
    *,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def ess(
    data: Any,
    options: Options | None = ...,
    *,
    sample: Sequence[str] = ...,
    species: Sequence[str] = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def ordinate(
    data: Any,
    options: Options | None = ...,
    *,
    method: str = ...,
    axes: int = ...,
    starts: int = ...,
    model: str | None = ...,
    condition: Sequence[str] = ...,
    select: bool = ...,
    fit: Sequence[str] = ...,
    fit_all: bool = ...,
    fit_species: bool = ...,
    arrows: int = ...,
    permutations: int = ...,
    strata: str | None = ...,
    cut: int | Literal["auto"] | None = ...,
    simprof: bool = ...,
    simprof_permutations: int = ...,
    simprof_alpha: float = ...,
    letter_by: str = ...,
    mark_by: str | None = ...,
    shape_by: str | None = ...,
    outline: str = ...,
    trajectory: str | None = ...,
    trajectory_by: str | None = ...,
    bubbles: str | None = ...,
    centroids: bool = ...,
    labels: str = ...,
    label_by: str | None = ...,
    plot_axes: str | None = ...,
    map: str | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def procrustes(
    data: Any,
    options: Options | None = ...,
    *,
    method: str = ...,
    axes: int = ...,
    starts: int = ...,
    permutations: int = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    versus: Mapping[str, Any] | Options | None = ...,
    versus_data: Any = ...,
    **changes: Any,
) -> Analysis: ...

def groups(
    data: Any,
    options: Options | None = ...,
    *,
    by: str | None = ...,
    permutations: int = ...,
    strata: str | None = ...,
    centre: str = ...,
    simper_percent: float = ...,
    cut: int | Literal["auto"] | None = ...,
    simprof: bool = ...,
    simprof_permutations: int = ...,
    simprof_alpha: float = ...,
    letter_by: str = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def permanova(
    data: Any,
    options: Options | None = ...,
    *,
    model: str | None = ...,
    covariate: Sequence[str] = ...,
    ss: int = ...,
    pairs: str | None = ...,
    within: str | None = ...,
    permutations: int = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def mantel(
    data: Any,
    options: Options | None = ...,
    *,
    against: Sequence[str] = ...,
    geographic: str | None = ...,
    versus_as_is: bool = ...,
    correlation: str = ...,
    permutations: int = ...,
    strata: str | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    versus: Mapping[str, Any] | Options | None = ...,
    versus_data: Any = ...,
    **changes: Any,
) -> Analysis: ...

def best(
    data: Any,
    options: Options | None = ...,
    *,
    against: Sequence[str] = ...,
    up_to: int | None = ...,
    permutations: int = ...,
    strata: str | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def variables(
    data: Any,
    options: Options | None = ...,
    *,
    strong: float = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def diversity(
    data: Any,
    options: Options | None = ...,
    *,
    pooled: bool = ...,
    round: bool = ...,
    es: Sequence[int] = ...,
    size: int | None = ...,
    coverage: float | None = ...,
    by: str | Sequence[str] | None = ...,
    jackknife_by: str | None = ...,
    log_base: str = ...,
    sample: Sequence[str] = ...,
    top: int = ...,
    rank: str | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def measure(
    data: Any,
    options: Options | None = ...,
    *,
    of: str | Sequence[str] = ...,
    by: str | Sequence[str] | None = ...,
    against: str | Sequence[str] = ...,
    scale: str | None = ...,
    threshold: str | Sequence[str] = ...,
    permutations: int = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def caswell(
    data: Any,
    options: Options | None = ...,
    *,
    pooled: bool = ...,
    round: bool = ...,
    simulations: int | None = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def neutral(
    data: Any,
    options: Options | None = ...,
    *,
    pooled: bool = ...,
    round: bool = ...,
    at: tuple[float, float] | None = ...,
    test: bool = ...,
    dispersal: float | None = ...,
    area: float | None = ...,
    sample: str | None = ...,
    simulations: int = ...,
    first: int | Literal["all"] = ...,
    design: str | None = ...,
    random: Sequence[str] = ...,
    time: str | None = ...,
    **changes: Any,
) -> Analysis: ...

def simulate(
    options: Options | None = ...,
    *,
    theta: float = ...,
    m: float = ...,
    size: int = ...,
    samples: int = ...,
    ancestry_rows: int = ...,
    **changes: Any,
) -> Analysis: ...
