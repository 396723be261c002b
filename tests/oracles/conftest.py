import os

import pytest


@pytest.fixture(scope="session")
def orekit():
    """Starts Java, after which a test may import from `org.orekit`. Gives Orekit's UTC and TEME."""
    import jpype
    import orekit_jpype

    try:
        orekit_jpype.initVM()
    except jpype.JVMNotFoundException:
        give_up = pytest.fail if os.environ.get("PIGGYNAV_TEST_ORACLES") == "required" else pytest.skip
        give_up("Orekit needs Java, and none is installed")
    from .orekit_world import World

    return World()
