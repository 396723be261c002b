"""A study's settings: their model, and how the layers of YAML become one study."""
