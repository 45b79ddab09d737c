"""The pipeline: table → prepared table → matrix → tree."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, TypeVar, get_args

from compahtui.core.advice import advise
from compahtui.core.cluster.clustering import Clustering, cluster
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.direction import direction_notice, options_for
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Factors, Labels, Table, pick_factors, positions_of
from compahtui.core.notice import Notice
from compahtui.core.options import PREPARING, Options
from compahtui.core.output_choices import NO_MATRIX
from compahtui.core.prepare.dropping import Dropped
from compahtui.core.prepare.steps import Prepared, prepare
from compahtui.core.resemblance import INDICES
from compahtui.core.resemblance.compute import Resemblance, resemblance
from compahtui.core.resemblance.consensus import Consensus, consensus_m
from compahtui.core.runtime import QUIET, Runtime

S = TypeVar("S")
Stage = Literal["prepared", "resemblance", "clustering"]
"""How far the pipeline is to go: to the prepared table, the matrix or the tree."""
Stages = dict[Hashable, object]
"""Finished work on one table or matrix, by its key."""


@dataclass(frozen=True, eq=False)
class Pipeline:
    """Every stage of one run. A stage that was skipped is None."""

    data: Data
    options: Options
    """With NESSm as a number, even if it was given as "auto", and an index of a given matrix's kind."""
    consensus: Consensus | None = None
    prepared: Prepared | None = None
    resemblance: Resemblance | None = None
    clustering: Clustering | None = None
    stages: Stages = field(default_factory=dict)
    direction: Notice | None = None
    """The warning that a given matrix is not of the kind that the index said."""

    @property
    def matrix(self) -> Matrix | None:
        return self.resemblance.matrix if self.resemblance else None

    @property
    def tree(self) -> Tree | None:
        return self.clustering.tree if self.clustering else None

    @property
    def labels(self) -> Labels:
        """The samples, or in R mode the species, that were compared."""
        if isinstance(self.data, Matrix):
            return self.data.labels
        assert self.prepared
        return self.prepared.items.samples

    @property
    def factors(self) -> Factors:
        """The factors of the items in `labels`."""
        return item_factors(self.data, self.options, self.labels)

    @property
    def dropped(self) -> tuple[Dropped, ...]:
        return self.prepared.dropped if self.prepared else ()

    @property
    def notices(self) -> tuple[Notice, ...]:
        stages = (self.consensus, self.prepared, self.resemblance, self.clustering)
        advice = advise(self.options, from_matrix=isinstance(self.data, Matrix))
        advice = (*advice, self.direction) if self.direction else advice
        return (*advice, *(notice for stage in stages if stage for notice in stage.notices))


def item_factors(data: Data, options: Options, labels: Labels) -> Factors:
    """Return the factors of these samples, or in R mode the taxonomy of these species."""
    if isinstance(data, Matrix):
        known, factors = data.labels, data.factors
    else:
        known, factors = (data.species, data.taxonomy) if options.r_mode else (data.samples, data.factors)
    # The dummy species is an item of R mode that the data know nothing of.
    in_data = set(known)
    strangers = tuple(label for label in labels if label not in in_data)
    padded = {name: values + ("",) * len(strangers) for name, values in factors.items()}
    return pick_factors(padded, positions_of(labels, known + strangers))


_READS = {
    "consensus": (*PREPARING, "simopt"),
    "prepared": (*PREPARING, "simopt", "mode"),
    "resemblance": (*PREPARING, "simopt", "mode", *(name for index in INDICES for name in index.switches)),
}
_READS["clustering"] = (*_READS["resemblance"], "clusm", "beta")


def stage_key(stage: str, options: Options) -> Hashable:
    """Return a stage's key in a cache: the options that it and the stages before it read."""
    return (stage, *(getattr(options, name) if options.applies(name) else None for name in _READS[stage]))


def planned_keys(data: Data, options: Options, known: Stages, upto: Stage | None = None) -> list[Hashable]:
    """Return the keys of the stages that a run needs, as far as those known can tell."""
    keys, options = [], options_for(data, options)
    if isinstance(data, Table) and options.uses_m and options.nessm == "auto":
        keys.append(stage_key("consensus", options))
        if not isinstance(consensus := known.get(keys[0]), Consensus):
            return keys
        options = options.changed({"nessm": consensus.m})
    return keys + [stage_key(stage, options) for stage in _wanted_stages(data, options, upto)]


def last_stage(options: Options) -> Stage:
    """Return the stage at which PrSmM and PrnCl stop a run."""
    return "prepared" if options.prsmm == NO_MATRIX else "clustering" if options.prncl else "resemblance"


def _wanted_stages(data: Data, options: Options, upto: Stage | None) -> tuple[str, ...]:
    stages: tuple[str, ...] = get_args(Stage)
    return stages[isinstance(data, Matrix) : stages.index(upto or last_stage(options)) + 1]


def analyse(
    data: Data,
    options: Options,
    runtime: Runtime = QUIET,
    known: Stages | None = None,
    upto: Stage | None = None,
) -> Pipeline:
    """Run COMPAH's stages (Gallagher 1999), except those already `known` for these data, and return them all.

    They stop after `upto`, or else where PrSmM and PrnCl say.
    """
    known, stages = known or {}, Stages()
    consensus = prepared = compared = clustering = None
    direction = direction_notice(data, options) if isinstance(data, Matrix) else None
    options = options_for(data, options)

    if options.nessm == "auto":
        if isinstance(data, Table) and options.uses_m:
            key = stage_key("consensus", options)
            stages[key] = consensus = _reuse(known, key, Consensus) or consensus_m(data, options, runtime)
        options = options.changed({"nessm": consensus.m if consensus else Options().m})

    wanted = _wanted_stages(data, options, upto)
    if isinstance(data, Table):
        key = stage_key("prepared", options)
        stages[key] = prepared = _reuse(known, key, Prepared) or prepare(data, options, runtime)
    if "resemblance" in wanted:
        key = stage_key("resemblance", options)
        source = data if isinstance(data, Matrix) else prepared
        assert source
        stages[key] = compared = _reuse(known, key, Resemblance) or resemblance(source, options, runtime)
        if "clustering" in wanted:
            key = stage_key("clustering", options)
            clustering = _reuse(known, key, Clustering) or cluster(compared.matrix, options, runtime)
            stages[key] = clustering
    return Pipeline(data, options, consensus, prepared, compared, clustering, stages, direction)


def _reuse(known: Stages, key: Hashable, kind: type[S]) -> S | None:
    stage = known.get(key)
    return stage if isinstance(stage, kind) else None
