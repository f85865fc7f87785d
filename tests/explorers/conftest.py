import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def _leave_older_objects_out_of_collections():
    """An upload runs full collections, which would walk all that earlier tests have kept."""
    gc.freeze()
    yield
    gc.unfreeze()
