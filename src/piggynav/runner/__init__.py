"""What stands between Snakemake, dask and a stage."""
