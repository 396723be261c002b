"""Orbital mechanics on plain arrays, in km, s and rad. Epochs are MJD2000 days."""
