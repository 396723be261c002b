"""Design, manifest, fly and verify a navigation constellation built from piggyback launches."""

__version__ = "0.2.0"
