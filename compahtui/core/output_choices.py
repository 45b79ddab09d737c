"""The values of COMPAH's options for what to print and save."""

from dataclasses import dataclass
from typing import Literal

from compahtui.core.settings import Choice


@dataclass(frozen=True)
class Output(Choice):
    """Whether a table goes in the printout, and the form of the file that it is saved to."""

    prints: bool = False
    saves: Literal["", "compah", "matlab", "amova"] = ""


@dataclass(frozen=True)
class TreeStyle(Choice):
    box: bool = False
    double_spaced: bool = False
    log: bool = False


def _table_outputs(what: str) -> tuple[Output, ...]:
    return (
        Output(0, "no", "No", f"The {what} stay out of the printout."),
        Output(1, "print", "Print", f"The printout holds the {what}.", True),
        Output(
            2, "save", "Print, save", f"The {what} go in the printout and in a COMPAH file.", True, "compah"
        ),
        Output(
            3,
            "print-matlab",
            "Print, .mat",
            f"The {what} go in the printout and in a MATLAB file.",
            True,
            "matlab",
        ),
        Output(
            4, "matlab", ".mat", f"The {what} go in a MATLAB file, with species as rows.", False, "matlab"
        ),
    )


EDITED_OUTPUTS = _table_outputs("edited data")
TRANSFORMED_OUTPUTS = _table_outputs("transformed data")
STANDARDIZED_OUTPUTS = _table_outputs("standardized data")

NO_MATRIX = 3
MATRIX_OUTPUTS = (
    Output(1, "print", "Print", "The printout holds the matrix of index values.", True),
    Output(2, "no", "No", "The matrix is computed but stays out of the printout."),
    Output(
        NO_MATRIX, "skip", "Skip", "No matrix is computed, so there is no tree: the data are only prepared."
    ),
    Output(
        4,
        "print-save",
        "Print, save",
        "The lower triangle goes in the printout and in a file.",
        True,
        "compah",
    ),
    Output(5, "save", "Save", "The lower triangle goes in a file of its own.", False, "compah"),
    Output(6, "matlab", ".mat", "The lower triangle goes in a MATLAB file, as one vector.", False, "matlab"),
    Output(7, "amova", "AMOVA", "Squared distances go in a file for the AMOVA program.", False, "amova"),
)

CLUSTER_OUTPUTS = (
    Choice(0, "no", "No", "Stop at the matrix: nothing is clustered."),
    Choice(1, "cluster", "Cluster", "Cluster, and list the fusions with their exact levels."),
)


def _tree_style(code: int, box: bool, double: bool, log: bool) -> TreeStyle:
    name = ("box" if box else "plain") + ("-double" if double else "") + ("-log" if log else "")
    title = ("Box" if box else "Plain") + (", double" if double else "") + (", log10" if log else "")
    meaning = (
        f"A {'double' if double else 'single'}-spaced tree of {'box characters' if box else '- and I'}, "
        f"with levels on a {'log10' if log else 'linear'} scale."
    )
    return TreeStyle(code, name, title, meaning, box, double, log)


TREE_STYLES = (
    TreeStyle(0, "none", "No tree", "The printout lists the fusions but draws no tree.", box=True),
    _tree_style(1, box=False, double=False, log=False),
    _tree_style(2, box=True, double=False, log=False),
    _tree_style(11, box=False, double=False, log=True),
    _tree_style(12, box=True, double=False, log=True),
    _tree_style(13, box=False, double=True, log=True),
    _tree_style(14, box=True, double=True, log=True),
    _tree_style(21, box=False, double=True, log=False),
    _tree_style(22, box=True, double=True, log=False),
)

STOP, ANOTHER_RUN = 0, 2
RUN_COUNTS = (
    Choice(STOP, "stop", "Stop", "Run nothing."),
    Choice(1, "one", "One run", "This run stands alone."),
    Choice(
        ANOTHER_RUN,
        "more",
        "Another",
        "Another run follows, and adds its printout and matrices to the same files.",
    ),
)
