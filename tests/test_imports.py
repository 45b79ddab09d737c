"""No module imports itself by way of others, even for its types alone."""

from graphlib import TopologicalSorter

import grimp


def test_there_is_no_import_circle():
    graph = grimp.build_graph("compahtui", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # A circle raises a CycleError that names its modules.
    assert set(TopologicalSorter(imports).static_order()) == graph.modules
