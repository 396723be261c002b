"""A fleet over its years: upkeep, losses, spares and replacements."""
