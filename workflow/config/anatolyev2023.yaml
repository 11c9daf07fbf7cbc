# Each asset set is a job of its own, so raising `sizes` or `asset_sets` recomputes no other set.
paper:
  design:
    sizes: [10, 9, 8, 7, 6, 5, 4, 3, 2]
    asset_sets: 4
    # Half years from February 2003. Windows of all seven lengths precede those from the 7th on.
    test_periods: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]
  optimizer: {tolerance: 1.0e-9, max_iterations: 5000}
  # The paper states only the level; the block size was fitted to its tables.
  confidence_set: {level: 0.05, statistic: range, block_size: 50, replications: 1000}
  residuals: {assets: 10, level: 0.01}
  refitting: {assets: 10, years: [2, 3, 4, 5]}
  new_data: {sizes: [2, 3, 4, 5, 6, 7, 8, 9], period_step: 1}
  later_covariances: {sizes: [2, 3, 4, 5, 6], asset_sets: 4, period_step: 1}
  later_refitting: {assets: 6, years: [2]}
  grid_design: {sizes: [10, 6, 3], asset_sets: 2} # for the target robustness
quick:
  design: {sizes: [10, 6, 4, 2], asset_sets: 1, test_periods: [2, 3, 7, 8, 12, 13]}
  new_data: {sizes: [2, 3, 4], period_step: 5}
  refitting: {years: [2]}
  later_covariances: {sizes: [2, 3], asset_sets: 1, period_step: 5}
  grid_design: {sizes: [10, 6, 2], asset_sets: 1}
smoke:
  design: {sizes: [3, 2], test_periods: [2, 7]}
  confidence_set: {replications: 100}
  residuals: {assets: 3}
  new_data: {sizes: [2], period_step: 18}
  refitting: {assets: 2, years: [5]}
  later_covariances: {sizes: [2], period_step: 18}
  later_refitting: {assets: 2, years: [5]}
  grid_design: {sizes: [2]}
robustness:
  models:
    loss: [Frobenius]
    sample: [before the crisis, the crisis]
    months_skipped: [2, 4]
    likelihood: [Gaussian]
    validation_months: [12]
    tolerance_factor: [1000]
  refitting:
    loss: [Frobenius]
    sample: [before the crisis, the crisis]
    months_skipped: [2, 4]
    window_years: [3, 4, 5]
    model: [scalar]
    outlier: [kept]
