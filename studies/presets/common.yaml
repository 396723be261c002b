# The defaults of every study. The preset of its physics, real.yaml or competition.yaml, lies over them.
# A study's `sites`, `launches` and `designs` replace the defaults whole; every other section is merged
# key by key. docs/settings.md is the reference.

results_dir: results    # relative to the working directory
replace_results: false  # whether to replace the results that another study has there
data_dir: null          # where the input files are; null is beside the study file that names them
seed: 1
effort: standard        # quick | standard | thorough: how many evaluations a search may spend
physics: real           # real | competition

launches: null
existing: []            # navigation systems already in orbit, which ours augments

designs:
  best:
    method: best

trades: {}              # settings to vary, each with a list of values. Every combination is a case

earth:
  spin_rad_s: 7.29211585530e-5

schedule: {}

sampling:
  service_days: 30
  days: [1, 7, 30]      # the days of service that are sampled, counted from 1
  hours_per_day: 24     # from the start of each, both ends included
  step_s: 120
  dense_step_s: 17      # the grid over the whole service that reports what the samples miss

requirement:
  dop: gdop             # gdop | pdop | hdop | vdop | tdop | none
  limit: 10
  in_view: null         # of our own satellites, at least
  accuracy: null        # each of these three takes horizontal_m, vertical_m or both, and turns the default DOP off
  doppler: null         # these two take a window_s too
  convergence: null
  wait_s: null          # a sample passes if the rest is met at some time within this
  clocks: separate      # separate | shared | the name of the existing system whose time ours keep
  range_error_m: null   # of every range, in place of the model by elevation
  availability_percent: 100  # of the time for which each site must be served
  elevation_mask_deg: 10
  coverage: sampled     # sampled | continuous: under the competition's physics, whether gaps between samples count

signal: {}              # the errors of ours, and their antenna's beam

mission:
  in_orbit: null        # a file of our own satellites that fly already

costs:
  unit: null            # such as M$

rides:
  piggyback_seats: 8    # of a ride that states no room
  dedicated_seats: 16   # of the launcher that costs.dedicated_launch prices; 0 forbids it
  dedicated_altitude_km: 900
  vehicles: null        # a list of dedicated launchers, in place of that one

spacecraft:
  g0_m_s2: 9.80665
  min_altitude_km: 500
  thrust_mn: null       # null burns in impulses
  duty_percent: null    # the share of time that it can thrust; null is 100

tolerances:             # what the verifier allows
  position_km: 1.0e-3
  velocity_km_s: 1.0e-6
  mass_kg: 1.0e-4
  time_s: 1.0e-3
  critical_inclination_rad: 1.0e-6

search_space:           # null is derived from the sites and launches; a range is [low, high]
  inclination_deg: null
  radius_km: null
  raan_start_deg: null
  raan_span_deg: null

planners:
  five_impulse:
    max_first_burn_m_s: 4
    weights: [1.5, 4, 1]  # on the errors left for the Lambert arc; the next is tried if fuel runs out
  least_fuel:
    starts: 4             # first guesses that are polished
  finite_burns:
    steps: 20             # of Newton's method, at most
  low_thrust:
    steps: 20

cluster:                # where searches run; by default on the cores that Snakemake grants
  scheduler_address: null
  slurm: null

report:
  title: Navigation constellation study
  published: []         # results to compare with
