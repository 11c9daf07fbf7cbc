paper:
  # All figures. The paper gives the range of c, but no step.
  grid:
    persistence: [-20, -18, -16, -14, -12, -10, -8, -6, -4, -2, 0]
    horizons: [1, 3, 6, 12]
  # Figures 1 and 2. start_rows is m_h: the rows in the first fit whose prediction error counts.
  asymptotic: {length: 1000, start_rows: 20}
  asymptotic_draws: {replications: 5000, shard_size: 5000}
  # figure_ape_weight
  growth: {c: -20, lengths: [100, 300, 1000, 3000, 10000, 30000, 100000], replications: 4000}
  # Figures 3-8, A1 and A2
  simulation:
    lengths: [100, 200]
    theta: 0.6
    max_lags: 12
    start_rows: 20
    other_start_rows: [15, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70]
  simulation_draws: {replications: 10000, shard_size: 2500}
  # Tables 1-4. start is m_h.
  rolling: {window: 120, horizons: [1, 3, 6, 12], max_lags: 12, start: 20, most_targets: null}
  # The window and m_h count "values" or regression "rows"; the sample is "common" or "own".
  reading: {window_counts: values, sample: common, start_counts: rows}
  other_series: null # how many besides the eight core series; null is all
  sensitivity: {horizons: [1, 3, 6, 12], most_targets: null}
  # The printed ratios are of root mean squared errors. test_lags: null is the textbook's h - 1.
  ratios: {root: true, test_lags: 6}
  # The trial on 2019-2025. The eight core series come first; null is all.
  new_data: {most_series: null}
  canada: {most_series: null} # the trial on Canadian series
  robustness_size: {replications: 2000, most_series: null, step: 1, own_sample_step: 3}
quick:
  asymptotic_draws: {replications: 1000}
  growth: {lengths: [100, 1000, 10000], replications: 200}
  simulation_draws: {replications: 200}
  sensitivity: {horizons: [1], most_targets: 60}
  new_data: {most_series: 8}
  canada: {most_series: 4}
  robustness_size: {replications: 200, step: 7, own_sample_step: 25}
smoke:
  grid: {persistence: [-20, -10, 0]}
  asymptotic_draws: {replications: 16}
  growth: {lengths: [100, 1000], replications: 16}
  simulation_draws: {replications: 8}
  rolling: {most_targets: 24}
  other_series: 8
  sensitivity: {most_targets: 6}
  new_data: {most_series: 2}
  canada: {most_series: 2}
  robustness_size: {replications: 8, most_series: 4, step: 6, own_sample_step: 6}
# The alternatives to the paper's choices; choices.py describes them.
robustness:
  long_series:
    first_sample: [3, 70, 200] # 3 is the least that the text's definition allows
    length: [200, 3000]
    least_c: [-10]
  known_lags:
    first_sample: [40, 70]
    first_sample_counts: [values]
    theta: [0.3]
    trend: [false]
    errors: [heavy-tailed]
    least_c: [-10]
  fred_md:
    window_counts: [rows]
    sample: [own]
    first_sample: [40]
    first_sample_counts: [values]
    most_lags: [6]
    vintage: [2025]
    loss: [absolute]
    period: [first half, second half]
