"""A function for each analysis, made from its declaration. `make docs` writes functions.pyi."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from inspect import Parameter, Signature
from typing import Any

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.spec import AnalysisSpec
from compahtui.api.calling import carry_out
from compahtui.api.reporting import warn
from compahtui.api.results import Analysis
from compahtui.core.design.declaration import Declaration
from compahtui.core.errors import OptionError
from compahtui.core.options import Options


def _signature(spec: AnalysisSpec[Any]) -> Signature:
    def keyword(name: str, default: object, annotation: object) -> Parameter:
        return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

    parameters = [Parameter("data", Parameter.POSITIONAL_OR_KEYWORD, annotation=Any)] * (
        spec.needs != "nothing"
    )
    parameters.append(
        Parameter("options", Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=Options | None)
    )
    parameters += [keyword(each.name, each.default, each.type) for each in fields(spec.settings)]
    if spec.needs != "nothing":
        parameters += [keyword(each.name, each.default, each.type) for each in fields(Declaration)]
    if spec.needs == "other run":
        parameters += [
            keyword("versus", None, Mapping[str, Any] | Options | None),
            keyword("versus_data", None, Any),
        ]
    parameters.append(Parameter("changes", Parameter.VAR_KEYWORD, annotation=Any))
    return Signature(parameters, return_annotation=Analysis)


@cache
def _function(name: str) -> Callable[..., Analysis]:
    spec = load_spec(name)
    signature = _signature(spec)

    def function(*arguments: Any, **keywords: Any) -> Analysis:
        try:
            given = signature.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise OptionError(f"compahtui.{name}: {error}.") from None
        data, options, versus, versus_data = (
            given.pop(key, None) for key in ("data", "options", "versus", "versus_data")
        )
        changes = given.pop("changes", {})
        result = carry_out(name, data, options, versus, versus_data, {**given, **changes})
        warn(result.notices)
        return Analysis(result)

    meanings = "".join(f"\n{each.name}: {each.meaning}" for each in spec.settings.declared().values())
    function.__doc__ = (
        f"{spec.summary}\n{meanings}\nchanges: Options, such as simopt or seed, that beat `options`."
    )
    function.__name__ = function.__qualname__ = name
    function.__module__ = "compahtui"
    vars(function)["__signature__"] = signature
    return function


def __getattr__(name: str) -> Callable[..., Analysis]:
    if name not in ANALYSES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _function(name)
