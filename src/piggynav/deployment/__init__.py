"""Which satellite rides which launch, and how it gets to its slot (paper, section 5)."""
