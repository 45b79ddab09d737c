"""The colour and symbol of each level of a factor, which are the same in every figure of a study."""

from compahtui.analyses.inputs import Inputs
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Labels, Table
from compahtui.core.data.variables import Variable
from compahtui.render.marks import level_marks
from compahtui.render.views import Mark


def study_values(study: Data, name: str) -> Labels:
    """The values of the factor, or of the column of the taxonomy, of this name; none if there is none."""
    return study.factors.get(name) or (study.taxonomy.get(name, ()) if isinstance(study, Table) else ())


def study_marks(inputs: Inputs, factor: Variable) -> dict[str, Mark]:
    """A mark for each level that `factor` has, in the order of a legend, whichever samples are selected."""
    return level_marks(factor, study_values(inputs.opened.unselected, factor.name) if inputs.opened else ())
