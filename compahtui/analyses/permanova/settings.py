"""The settings of a PERMANOVA, and the model that they describe."""

from dataclasses import dataclass

from compahtui.analyses.common import permutations_setting
from compahtui.core.data.table import Factors, Labels, find_name
from compahtui.core.data.variables import variables
from compahtui.core.design.clues import can_group, is_measurement
from compahtui.core.design.declaration import Known
from compahtui.core.design.plausible import plausible_designs
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.cells import DroppedSamples
from compahtui.core.models.formula import Term, parse_formula, quoted
from compahtui.core.models.model import Model, build_model
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.pipeline import Pipeline, item_factors
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Choice, Coded, FactorName, Kind, Repeated, Settings, setting
from compahtui.core.words import listed

WARNINGS = {
    "not-in-model": "A factor was called random, but the model does not hold it.",
    "untested-factor": "A factor headed as a treatment is not in the assumed design, so it has no test.",
}

SUMS_OF_SQUARES = (
    Choice(1, "sequential", "Type I", 'Each term after those before it, as adonis2(by = "terms") has it.'),
    Choice(
        3, "partial", "Type III", "Each term after all the others, as PRIMER has it. Order does not matter."
    ),
)


@dataclass(frozen=True, kw_only=True)
class PermanovaSettings(Settings):
    model: str | None = setting(
        None,
        Kind(),
        "Model",
        "The terms to fit, if not those of the design: / nests, * crosses, + adds.",
        "TEXT",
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
    settings: PermanovaSettings, labels: Labels, factors: Factors, known: Known
) -> tuple[Model, str, Ints, list[Notice]]:
    """Return the model of the settings, or else of the design; its text; its samples; and its warnings."""
    covariates = tuple(dict.fromkeys(find_name(factors, name) for name in settings.covariate))
    text, random = settings.model, known.random
    notices: list[Notice] = []
    if not text:
        text, random, notices = _model_of_design(labels, factors, known, covariates)
    formula = parse_formula(text, factors)
    if both := [name for name in random if name in covariates]:
        raise OptionError(
            f"{both[0]} is given as {ref('random')} and as {ref('covariate')}. It can only be one."
        )
    if absent := [name for name in covariates if name not in formula.variables]:
        whole = " + ".join([*map(quoted, absent), text.rpartition("~")[2].strip()])
        raise OptionError(
            f"The model does not hold the covariate {listed(absent)}. Add it: {ref('model', whole)}.",
            Fix(f"Add {listed(absent)}", {"model": whole}),
        )
    used = [name for name in random if name in formula.variables]
    model, samples, left_out = build_model(formula, labels, factors, covariates=covariates, random=used)
    for name in model.categories(formula.variables):
        if settings.model and name not in random and is_measurement(each := model.variables[name]):
            raise DataError(
                f"{name} has {len(each.levels):,} different numbers among {len(samples):,} samples, so it "
                f"looks like a measurement. Fit it as a number with {ref('covariate', (*covariates, name))}. "
                f"If its values are names of groups, say so with {ref('category', name)}.",
                Fix(f"{name} is a covariate", {"covariate": (*covariates, name)}),
            )
    notices += left_out
    if unused := [name for name in random if name not in used and not known.formula]:
        message = (
            f"The model does not hold {listed(unused)}, which was called random to no effect. "
            f"Add it ({ref('model')}), or take it out of {ref('random')}."
        )
        notices.append(Notice("not-in-model", message))
    return model, text, samples, notices


def dropped_samples(pipeline: Pipeline) -> DroppedSamples:
    """Return the factors' values for each dropped sample, by a phrase that names it."""
    kind = "species" if pipeline.options.r_mode else "sample"
    gone = [each for each in pipeline.dropped if each.kind == kind]
    factors = item_factors(pipeline.data, pipeline.options, tuple(each.label for each in gone))
    return {
        f"the {kind} {each.label} (which {each.reason})": {name: texts[k] for name, texts in factors.items()}
        for k, each in enumerate(gone)
    }


def _model_of_design(
    labels: Labels, factors: Factors, known: Known, covariates: Term
) -> tuple[str, Term, list[Notice]]:
    """The model of the declared or the likeliest design, its random factors, and what it leaves untested."""
    fixed: list[str] = []
    if known.independent:
        guess = plausible_designs(labels, factors, Known(), numbers=covariates, most=1)[0]
        fixed = [name for name in guess.variables if name not in guess.random]
    design = plausible_designs(labels, factors, known, fixed, numbers=covariates, most=1)[0]
    if not design.variables and not covariates:
        hint = "" if factors else f" These data have no factors; add some with {ref('factors_file')}."
        raise OptionError(f"Say which model to test, such as {ref('model', 'Zone * Year')}.{hint}")
    whole = design.written is None or set(design.written.terms) == set(design.model.terms)
    own = design.text if whole or design.written is None else design.written.formula.text
    parts = [*map(quoted, covariates), *[own] * bool(design.variables)]
    return (
        " + ".join(parts),
        design.random_factors,
        [] if known.is_whole else _untested(design, factors, covariates),
    )


def _untested(design: SurveyDesign, factors: Factors, covariates: Term) -> list[Notice]:
    left = [
        each.name
        for each in variables(factors)
        if each.meaning == "treatment" and each.name not in covariates
        if can_group(each) and not design.holds(each)
    ]
    if not left:
        return []
    message = (
        f"Not tested: {listed(left)}, which the assumed design ({design.text}) has no place for, as when "
        f"many combinations have no sample. To test it, name it in {ref('design')}."
    )
    return [Notice("untested-factor", message)]
