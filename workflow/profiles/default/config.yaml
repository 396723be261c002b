# Snakemake reads this profile by itself. Every output is written atomically, so a job that was
# interrupted can simply run again.
rerun-incomplete: true
scheduler: greedy
