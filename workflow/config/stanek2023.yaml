paper:
  figure1: {window: 14, test_length: 6, step: 2, coefficient: 0.2, rho_limit: 1}
  figure2: {window: 16, test_length: 4, step: 4, coefficient: 0.2, rho_limit: 1}
  figure3: {window: 16, test_length: 4, step: 1, coefficient: 0.2, rho_limit: 1}
  efficiency: # Figure 4
    windows: [50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600]
    test_lengths: [25, 50, 75, 100, 125, 150, 175, 200, 225, 250, 275, 300]
    coefficient: 0.9
    replications: 1000
    covariance_draws: 100000
    rho_limit: 0.99
  bias: # a claim of Figure 4
    window: 50
    test_length: 25
    coefficient: 0.9
    replications: 200000
    rho_limit: 0.99
    fixed_rho: 0.95
  size: # Table 1
    averaged: 100
    test_lengths: [10, 20, 50, 100, 300]
    loss_ratios: [1]
    groups: 2
    replications: 10000
    rho_limit: 1
  power: # Figures 5-7
    averaged: 100
    test_lengths: [10, 20, 50, 100, 300]
    loss_ratios: [1, 1.03125, 1.0625, 1.125, 1.25, 1.375, 1.5, 1.75, 2]
    groups: 2
    replications: 2000
    rho_limit: 1
  m4: # Tables 2-6
    series: {yearly: null, quarterly: null, monthly: null, weekly: null, daily: null, hourly: null}
    shard_series: {yearly: 23000, quarterly: 12000, monthly: 4000, weekly: 400, daily: 1100, hourly: 207}
    ets: ets_like_r # or ets, the library's default, or statsmodels
    arima: arima_like_r # or arima, or pmdarima
    rho_limit: 0.99
  engines: {frequency: yearly, series: 60, shard_series: 30}
  new_data: {series: null, shards: 4, rho_limit: 0.99} # M1, M3 and Tourism
  variations: {power_replications: 200, size_replications: 2000} # of the robustness grid

quick:
  efficiency: {replications: 500, covariance_draws: 6000}
  size: {replications: 1000}
  power: {replications: 100}
  m4:
    series: {yearly: 1000, quarterly: 400, monthly: 30, weekly: null, daily: 15, hourly: 2}
  engines: {series: 2}
  new_data: {series: 40, shards: 1}
  variations: {power_replications: 50, size_replications: 500}

smoke:
  efficiency: {windows: [50], test_lengths: [25, 50], replications: 50, covariance_draws: 2000}
  bias: {replications: 1000}
  size: {replications: 20}
  power: {replications: 5}
  m4:
    series: {yearly: 10, quarterly: 4, monthly: 0, weekly: 0, daily: 0, hourly: 0}
  new_data: {series: 4, shards: 1}
  variations: {power_replications: 5, size_replications: 20}

robustness: # alternatives to the paper's choices, which are the defaults in choices.py
  variance:
    coefficient: [0.5, 0.99]
    loss: [absolute]
    rho_limit: [0.9, 1]
    rho_fit: [as in eq. 109]
  bias:
    window: [24, 200]
    coefficient: [0.5]
    loss: [absolute]
    rho_limit: [0.9, 1]
    rho_fit: [as in eq. 109]
  power:
    window: [50, 200]
    window_counts: [periods]
    rho_limit: [0.99]
    groups: [4]
    critical_values: [adjusted for size]
  m4:
    ets_software: [our default]
    loss: [absolute, squared]
    rho_limit: [0.9, 1]
    trimmed: [0.001, 0.01]
    selection_weights: [of each model]
    trend_test: [halves of the training part]
    season_test: [whole series, only at periods above 1]
