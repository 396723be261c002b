"""Our stored results: where each file lies, and how each record becomes NetCDF and comes back."""
