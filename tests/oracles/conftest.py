import pytest


@pytest.fixture(scope="session")
def orekit():
    """Starts Java, after which a test may import from `org.orekit`. Gives Orekit's UTC and TEME."""
    bridge = pytest.importorskip("orekit_jpype", reason="Orekit is not installed: see envs/peers.txt")
    import jpype

    try:
        bridge.initVM()
    except jpype.JVMNotFoundException:
        pytest.skip("Orekit needs Java, and none is installed")
    from .orekit_world import World

    return World()
