"""The sites and times on which a search counts failures. Each sampling draws them, and confirms a design."""
