"""Analyses of data in memory, for tests."""

from dataclasses import replace

from compahtui.analyses import load_spec
from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.run import run_of
from compahtui.core.design.declaration import Declaration
from compahtui.core.options import Options
from compahtui.core.runtime import QUIET
from compahtui.files.opening import opened_in_memory
from compahtui.files.selection import Selection


def result_of(name, data, options=None, other=None, runtime=QUIET, **settings):
    """`other` is the pipeline of a second run."""
    store, source, versus = Store(), None, None
    if data is not None:
        opened = opened_in_memory(data)
        selection = Selection(**{name: settings.pop(name) for name in Declaration.own(settings)})
        store.add(opened := replace(opened, source=replace(opened.source, selection=selection)))
        source = opened.source
    if other:
        store.add(second := opened_in_memory(other.data, second=True))
        versus = SecondRun(second.source, other.options)
    request = Request(name, source, options or Options(), load_spec(name).settings(**settings), versus)
    return execute(request, runtime, store)


def make_run(opened, options, grouping=None):
    store = Store()
    store.add(opened)
    return run_of(execute(Request("run", opened.source, options, grouping or Grouping()), store=store))
