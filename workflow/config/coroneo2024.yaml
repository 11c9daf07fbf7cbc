paper:
  simulation:
    replications: 10000
    sample_sizes: [50, 100]
    roots: [0, 0.5, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99]
  application:
    window: 40
    quarters: 44
    last_quarter: 2020Q4
    horizons: [1, 2, 3, 4, 5, 6, 7, 8]
    inflation_target: 2
  figures:
    horizons: [2, 4, 6, 8]
  new_data: {euro_last_quarter: 2023Q4, us_last_quarter: 2025Q3}
  areas: {periods: 5, last_quarter: 2025Q3}
quick: {}
smoke:
  simulation: {replications: 200}
robustness:
  simulation:
    sample_size: [100, 200]
    tests: [Bartlett, Daniell, most cautious, boldest]
    critical_values: [normal]
    start: [zero]
    shocks: [t(5)]
    alternative: [-0.5, 1]
  application:
    window: [20, 30, 48]
    quarters: [32]
    last_quarter: [2019Q4, 2023Q4]
    inflation_target: [1.9]
    loss: [absolute]
    prices: [quarterly mean]
    inflation: [percentage change]
    autocorrelation: [usual]
    trusted_tests: [m ≤ T^(1/3), M = T]
