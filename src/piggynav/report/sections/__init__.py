"""What the page says: its sections, sentences and tables."""
