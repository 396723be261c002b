# The default study, which runs when no other is named: the CTOC9-B rules on bundled stand-in data.
# A study with `physics: competition` starts from it too. A real study takes nothing from here.
# studies/presets/ holds the defaults, and docs/settings.md is the reference.

physics: competition

sites:
  file: bundled:china_cities.csv        # China's 108 largest cities, from GeoNames (CC BY 4.0)

launches:
  file: bundled:synthetic_launches.csv  # 100 made-up launches, from studies/data/make_launches.py
  synthetic: true

designs:
  best:
    method: best
  de_walker:          # the paper's search, deployed by the paper's planner
    method: search
    pattern: quasi_walker
    optimiser: de
    runs: 8
    planner: five_impulse
