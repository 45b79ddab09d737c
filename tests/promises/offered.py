"""What this version offers to programs, as lines to hold against those that releases offered.

When something is added, run `python -m tests.promises.offered`, which adds its lines to offered.txt.
"""

import inspect
import io
import json
from contextlib import redirect_stdout
from pathlib import Path

import compahtui
from compahtui.cli.flags import parser_for
from compahtui.cli.main import COMMANDS, load_command, main
from compahtui.core.settings import Coded, Word
from compahtui.files.samples import samples_folder

PROMISED = Path(__file__).with_name("offered.txt")
CALLS = (
    "run --simopt 6 --prsmm 1 --simprof --permutations 19",
    "inspect",
    "compare --versus simopt=6",
    "sweep --values 1,2",
    "consensus",
    "ordinate",
    "procrustes --versus nessm=1 --permutations 19",
    "groups --by Management --permutations 19",
    "mantel --versus nessm=1 --permutations 19",
    "diversity --es 10 --by Use --jackknife-by Use",
    "caswell --pooled",
    "neutral --pooled --simulations 40",
    "simulate --size 50",
    "samples",
    "ess",
    "neutral --pooled --test --simulations 40",
    "permanova --model Management --pairs Management --permutations 19",
    "groups --by Management --strata Use --permutations 19",
    "ordinate --method dbrda --model Management --fit Use --permutations 19",
    "ordinate --method cca --model Management --permutations 19",
    "ordinate --method nmds",
    "run --cut auto",
    "measure --of S --by Use --design none --permutations 19",
    "diversity --size 10 --coverage 0.8",
)
CALLS_WITH_MEASUREMENTS = (
    "best --permutations 19",
    "variables",
    "ordinate --method pca --fit-all --permutations 19",
    "measure --of S --against Mud --permutations 19",
    "ordinate --model Mud+Salinity --condition Depth --select --permutations 39",
)
ATTRIBUTES = {
    "Table": ("values", "samples", "species", "factors", "taxonomy", "title"),
    "Matrix": ("lower", "labels", "factors", "title", "kind"),
}
ARRAY_RESULTS = {
    "permanova": ("f", "r2", "p"),
    "anosim": ("r", "p"),
    "permdisp": ("f", "p", "spreads"),
    "mantel": ("r", "p"),
    "nmds": ("scores", "stress"),
    "pcoa": ("scores", "eigenvalues", "percent", "negative"),
    "caswell": ("v", "p_exact", "p", "shannon", "expected", "sd"),
    "etienne": ("theta", "m", "theta_interval", "m_interval", "p"),
}


def _signature(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if each.kind <= each.POSITIONAL_OR_KEYWORD else ""
        default = "" if each.default is each.empty else f" = {each.default!r}"
        yield f"python {name}({'**' if each.kind is each.VAR_KEYWORD else each.name}{position}{default})"


def python():
    for name in compahtui.__all__:
        yield f"python {name}"
        if inspect.isfunction(thing := getattr(compahtui, name)) or name == "Options":
            yield from _signature(name, thing)
    for kind in ("Result", "Analysis", "ResultTable"):
        for name, member in vars(getattr(compahtui, kind)).items():
            if not name.startswith("_"):
                yield f"python {kind}.{name}"
                yield from _signature(f"{kind}.{name}", member) if inspect.isfunction(member) else ()
    yield from _signature("Options.changed", compahtui.Options.changed)
    for kind, names in ATTRIBUTES.items():
        fields = getattr(compahtui, kind).__dataclass_fields__
        yield from (f"python {kind}.{name}" for name in names if name in fields)


def array_functions():
    for name in compahtui.arrays.__all__:
        function = getattr(compahtui.arrays, name)
        yield from _signature(f"arrays.{name}", function)
        result = inspect.signature(function).return_annotation
        for attribute in ARRAY_RESULTS.get(name, ()):
            if attribute in result.__dataclass_fields__ or hasattr(result, attribute):
                yield f"python arrays.{name}().{attribute}"


def flags():
    of_app = {flag for action in parser_for("", load_command(""))._actions for flag in action.option_strings}
    yield from (f"flag {flag}" for flag in of_app)
    for command in COMMANDS:
        own = {
            flag
            for each in parser_for(command, load_command(command))._actions
            for flag in each.option_strings
        }
        yield from (f"flag {command} {flag}" for flag in own - of_app)
        # One flag of each shared group shows that the command takes the group.
        yield from (
            f"flag {command} {flag}"
            for flag in own & {"--simopt", "--sheet", "--where", "--seed", "--random"}
        )
    for each in compahtui.Options.declared().values():
        if isinstance(each.single, Coded):
            for choice in each.single.choices:
                yield from (
                    f"value {each.flag} {name} = {choice.code}" for name in (choice.name, *choice.aliases)
                )
        elif isinstance(each.single, Word):
            yield from (f"value {each.flag} {word}" for word in each.single.meanings)


def _keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list) and value:
        yield from _keys(value[0], path)


def json_keys():
    for call in (*CALLS, *CALLS_WITH_MEASUREMENTS):
        command, *words = call.split()
        sample = samples_folder() / ("dune.csv" if call in CALLS else "estuary.csv")
        data = [] if command in ("simulate", "samples") else [str(sample)]
        with redirect_stdout(io.StringIO()) as printed:
            assert main([command, *data, *words, "--json"]) == 0
        yield from _keys(json.loads(printed.getvalue()), f"json {command}")


def offered():
    return {*python(), *array_functions(), *flags(), *json_keys()}


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    PROMISED.write_text("\n".join(sorted(promised() | offered())) + "\n", encoding="utf-8")
