# Overrides of config.yaml that keep every experiment but make it brief.
dinh_kim:
  grid: {intercepts: [378.4], alpha4: [0.0166]}
  etas: [0.5]
  ensemble: {members: 2}
  hybrid: {tol: 1e-3}
  nonmonotone: {tol: 1e-3, grid_steps: 4}
  checks: &checks {samples: 20, problems: 2, steps: 10}
  comparison: &comparison {max_iter: 20}
muu_quy:
  runs: {iterations: 12000}
  steps: [{scale: 1, offset: 0}]
  checks: *checks
  comparison: *comparison
splitting:
  race: {max_iter: 2500, gea_max_iter: 100, repeats: 2}
  solver_error: {members: 5}
  near_starts: {count: 20}
  ball: {repeats: 2, seeds: 30}
  figure: {sizes: [50], iterations: 50, repeats: 2}
  checks: *checks
  comparison: *comparison
anh_kim:
  runs: {gamma: 0.5}
  sweep: {gammas: [0.9], sigmas: [2]}
  checks: {samples: 20, problems: 2, steps: 30}
  comparison: *comparison
anh_tuan_long:
  example_2: {problems: 1, repeats: 1}
  limits: {max_iter: 100, unsolvable_iterations: 160}
  checks: *checks
  comparison: *comparison
study:
  rules: {budget: 500}
  methods: [default]
  problems: [harker, splitting_ball]
