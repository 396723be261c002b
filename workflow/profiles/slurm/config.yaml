# One Slurm job for each of Snakemake's:  piggynav run STUDY.yaml --profile slurm
# docs/cluster.md shows how to name a partition and an account, and how to fit smaller nodes.
executor: slurm
jobs: 100
cores: 32  # the most that one Slurm job asks for
latency-wait: 60  # s, for a file to show on a shared file system

# A transfer takes seconds, so they queue sixteen to a job.
groups:
  plan_transfer: transfers
group-components:
  transfers: 16

set-threads:
  plan_manifest: 4
  measure_availability: 8
  assess_failures: 4
  verify_submission: 4
  export_trajectories: 4
  write_report: 4

# Memory is in MB and run time in minutes. A rule has one thread, but for those above and
# search_design, which has up to 32. The cases of a trade share 32, and have at least one each.
default-resources:
  mem_mb: 1000
  runtime: 15
set-resources:
  ingest_sites: {mem_mb: 2000, runtime: 10}
  ingest_launches: {mem_mb: 2000, runtime: 10}
  ingest_existing: {mem_mb: 2000, runtime: 10}
  reduce_search_space: {mem_mb: 2000, runtime: 60}
  place_design: {mem_mb: 1000, runtime: 10}
  ingest_design: {mem_mb: 1000, runtime: 10}
  search_design: {mem_mb: 1000 + 500 * threads, runtime: 240}
  compute_gdop: {mem_mb: 2000, runtime: 30}
  measure_availability: {mem_mb: 2000, runtime: 60}
  plan_manifest: {mem_mb: 1000 + 500 * threads, runtime: 30}
  plan_transfer: {mem_mb: 700, runtime: 10}
  assemble_plan: {mem_mb: 1000, runtime: 10}
  write_submission: {mem_mb: 1000, runtime: 10}
  verify_submission: {mem_mb: 2000, runtime: 30}
  export_design: {mem_mb: 1000, runtime: 15}
  export_trajectories: {mem_mb: 1000, runtime: 30}
  assess_failures: {mem_mb: 2000, runtime: 60}
  count_costs: {mem_mb: 1000, runtime: 10}
  price_sooner: {mem_mb: 2000, runtime: 60}
  assess_front: {mem_mb: 2000, runtime: 60}
  assess_launch_risk: {mem_mb: 2000, runtime: 60}
  measure_rollout: {mem_mb: 2000, runtime: 30}
  run_case: {mem_mb: 2000 + 500 * threads, runtime: 720}
  summarise_trades: {mem_mb: 1000, runtime: 10}
  summarise_study: {mem_mb: 1000, runtime: 10}
  write_report: {mem_mb: 4000, runtime: 30}
  pack_archive: {mem_mb: 2000, runtime: 30}
