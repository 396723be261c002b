"""Search space, patterns, objectives and optimisers (paper, sections 2 to 4)."""
