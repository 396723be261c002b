# Snakemake reads this profile by itself, as long as profiles/ stands beside the Snakefile. Every output
# is written atomically, so a job that was interrupted can simply run again.
rerun-incomplete: true
scheduler: greedy
logger: piggynav  # progress on the console; Snakemake's own lines are in .snakemake/log, or shown by --verbose
