"""Which tests share a process under ``--dist loadgroup``. This covers the notebooks' cells too."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))


def _group(item: pytest.Item) -> str:
    """A lesson is run once for all its tests, and tests/browser has one server. Else by file."""
    if hasattr(item, "callspec") and "stem" in item.callspec.params:
        return item.callspec.params["stem"]
    if item.path.parent.name == "lessons":
        return item.path.stem.removeprefix("test_")
    return "browser" if item.path.parent.name == "browser" else item.nodeid.partition("::")[0]
