# Tests the paper's claim that the continuous objective converges where the discrete one does not.
# Lay it over the competition's study:
#
#   snakemake --cores all --configfile studies/ctoc9b.yaml studies/objectives.yaml
#
# Each optimiser meets each objective on the paper's smallest size, at its cost. Every pair gets the
# same 10 seeds and 5000 evaluations a run. The report's table of sizes counts the runs that converged.

results_dir: results/objectives
costs: {budget: 5.3}

designs:
  paper77: null
  ga_walker: null
  de_walker: null
  de_flower: null
  best: null
  de_continuous: &de
    method: search
    objective: failing_share
    size: {planes: 7, slots: 10}
    runs: 10
    de: {generations: 99, patience: 99}
  de_discrete: {<<: *de, objective: score}
  ga_continuous: {<<: *de, optimiser: ga}
  ga_discrete: {<<: *de, optimiser: ga, objective: score}

report:
  title: Continuous against discrete objective
