"""The Ewens-Caswell test of every sample."""

from dataclasses import dataclass
from functools import partial

from compahtui.analyses.caswell.views import casout, caswell_listing, reading, v_chart
from compahtui.analyses.counts import CountSettings, counting_sentences, pooled_if_asked, whole_counts
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import attribute_list, documented
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import NEUTRAL, AnalysisSpec, MenuEntry
from compahtui.core.neutral.caswell import caswell_test
from compahtui.core.neutral.shortfall import shortfall_notices
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.progress import part
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.settings import Integer, setting

_MANY_SAMPLES = 50
"""With more, drawing stops once a p is plainly far from 0.05."""
_METHODS = sentence(
    "Shannon diversity was compared with that of a neutral sample of the same size and richness",
    aside(paper("Caswell 1976")),
    " by the statistic V",
    aside(paper("Goldman and Lambshead 1989")),
    ", and tested against its exact distribution",
    aside(paper("Ewens 1972")),
    ".",
)


@dataclass(frozen=True, kw_only=True)
class CaswellSettings(CountSettings):
    """The test has no parameters: it takes N and k from each sample."""

    simulations: int | None = setting(
        None,
        Integer(99, 10**7),
        "Simulations",
        "The most neutral samples drawn for an exact p. Unset, 9,999, or fewer in a large survey.",
        "N",
    )


def _compute(inputs: Inputs, settings: CaswellSettings, runtime: Runtime) -> AnalysisResult:
    table, notices = whole_counts(inputs.table, settings, "Caswell's test")
    table = pooled_if_asked(table, settings)
    labels, count = table.samples, len(table.samples)
    with single_threaded_blas():
        tests = [
            caswell_test(
                counts,
                part(runtime, done / count, (done + 1) / count),
                inputs.options.seed,
                settings.simulations,
                quick=count > _MANY_SAMPLES and not settings.simulations,
            )
            for done, counts in enumerate(table.values)
        ]
    notices += shortfall_notices(labels, [test.shortfall for test in tests], "Caswell's V")
    each = partial(attribute_list, tests)
    json = (
        documented("The samples.", labels=labels)
        | documented("Each sample's N and k.", individuals=each("individuals"), species=each("species"))
        | documented("Its H′, and Caswell's V.", shannon=each("shannon"), v=each("v"))
        | documented("The mean and SD of H′ in a neutral sample.", expected=each("expected"), sd=each("sd"))
        | documented("The F test, two-sided.", f=each("f"), df1=each("df1"), df2=each("df2"), p=each("p"))
        | documented("The exact test, two-sided.", p_exact=each("p_exact"))
        | documented("The neutral samples behind it; 0 if enumerated.", simulations=each("draws"))
        | documented("The result in words.", reading=[reading(test) for test in tests])
    )
    charts = [v_chart(labels, tests)] if sum(not test.shortfall for test in tests) > 1 else []
    methods: list[Part] = [*counting_sentences(settings), _METHODS]
    if draws := max((test.exact.draws for test in tests if test.exact), default=0):
        methods.append(
            f"Where it could not be enumerated, that was estimated from up to {draws:,} "
            f"simulated samples (seed {inputs.options.seed})."
        )
    return inputs.result(
        (caswell_listing(labels, tests), *charts),
        json,
        tuple(notices),
        methods,
        product=casout(labels, table.values, tests),
    )


SPEC = AnalysisSpec(
    "caswell",
    "Caswell",
    "Caswell's V: is each sample more or less even than a neutral one? Also reads CASDAT.DAT.",
    CaswellSettings,
    _compute,
    needs="table",
    product="the results as text, as CASOUT.DAT held them",
    entries=(
        MenuEntry(
            "Caswell", question=NEUTRAL, place=1, aliases=("Ewens-Caswell", "V", "exact test", "CASDAT")
        ),
    ),
)
