"""The settings of a PERMANOVA, and the model that they describe."""

from dataclasses import dataclass

from compahtui.analyses.common import permutations_setting
from compahtui.core.data.table import Factors, Labels, find_name
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.cells import DroppedSamples
from compahtui.core.models.formula import parse_formula, quoted
from compahtui.core.models.model import Model, build_model
from compahtui.core.models.proposal import describe, recognise
from compahtui.core.models.roles import assumption, is_measurement
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Pipeline, item_factors
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Choice, Coded, FactorName, Kind, Repeated, Settings, setting
from compahtui.core.words import listed

WARNINGS = {"not-in-model": "A factor was called random, but the model does not hold it."}

SUMS_OF_SQUARES = (
    Choice(1, "sequential", "Type I", 'Each term after those before it, as adonis2(by = "terms") has it.'),
    Choice(
        3, "partial", "Type III", "Each term after all the others, as PRIMER has it. Order does not matter."
    ),
)


@dataclass(frozen=True, kw_only=True)
class PermanovaSettings(Settings):
    model: str | None = setting(
        None, Kind(), "Model", "The design, such as Zone/Station * Year: / nests, * crosses, + adds.", "TEXT"
    )
    random: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Random",
        "A factor whose levels stand for many, as stations do.",
        "FACTOR",
    )
    covariate: tuple[str, ...] = setting(
        (), Repeated(FactorName()), "Covariate", "A variable of the model to take as a number.", "NAME"
    )
    ss: int = setting(
        3, Coded(SUMS_OF_SQUARES, by_name=False), "Sums of squares", "Type I (in turn) or Type III.", "1|3"
    )
    pairs: str | None = setting(
        None, FactorName(), "Pairs", "Test each pair of this factor's levels.", "FACTOR"
    )
    within: str | None = setting(
        None, FactorName(), "Within", "Test those pairs within each level of this factor.", "FACTOR"
    )
    permutations: int = permutations_setting()


def model_of(
    settings: PermanovaSettings, labels: Labels, factors: Factors
) -> tuple[Model, Ints, list[Notice]]:
    """The model that the settings describe, the samples that it holds, and its warnings."""
    if not settings.model:
        raise _no_model(labels, factors)
    formula = parse_formula(settings.model, factors)
    random, covariates = (
        tuple(dict.fromkeys(find_name(factors, name) for name in names))
        for names in (settings.random, settings.covariate)
    )
    if both := [name for name in random if name in covariates]:
        raise OptionError(
            f"{both[0]} is given as {ref('random')} and as {ref('covariate')}. It can only be one."
        )
    if absent := [name for name in covariates if name not in formula.variables]:
        whole = " + ".join([*map(quoted, absent), settings.model.rpartition("~")[2].strip()])
        raise OptionError(
            f"The model does not hold the covariate {listed(absent)}. Add it: {ref('model', whole)}.",
            Fix(f"Add {listed(absent)}", {"model": whole}),
        )
    used = [name for name in random if name in formula.variables]
    model, samples, left_out = build_model(formula, labels, factors, covariates=covariates, random=used)
    for name in model.categories(formula.variables):
        if name not in random and is_measurement(each := model.variables[name]):
            raise DataError(
                f"{name} has {len(each.levels):,} different numbers among {len(samples):,} samples, so it "
                f"looks like a measurement. Fit it as a number with {ref('covariate', (*covariates, name))}. "
                f"If its values are names of groups, say so with {ref('category', name)}.",
                Fix(f"{name} is a covariate", {"covariate": (*covariates, name)}),
            )
    notices = list(left_out)
    if unused := [name for name in random if name not in used]:
        message = (
            f"The model does not hold {listed(unused)}, which was called random to no effect. "
            f"Add it ({ref('model')}), or take it out of {ref('random')}."
        )
        notices.append(Notice("not-in-model", message))
    return model, samples, notices


def dropped_samples(pipeline: Pipeline) -> DroppedSamples:
    kind = "species" if pipeline.options.r_mode else "sample"
    gone = [each for each in pipeline.dropped if each.kind == kind]
    factors = item_factors(pipeline.data, pipeline.options, tuple(each.label for each in gone))
    return {
        f"the {kind} {each.label} (which {each.reason})": {name: texts[k] for name, texts in factors.items()}
        for k, each in enumerate(gone)
    }


def _no_model(labels: Labels, factors: Factors) -> OptionError:
    if found := recognise(labels, factors):
        return OptionError(
            f"Say which model to test. The factors show this design: {describe(found.model)}."
            f"{assumption(found.assumed)} To test it, use {found.advice}.",
            Fix(f"Test {found.text}", found.settings),
        )
    hint = "" if factors else f" These data have no factors; add some with {ref('factors_file')}."
    return OptionError(f"Say which model to test, such as {ref('model', 'Zone * Year')}.{hint}")
