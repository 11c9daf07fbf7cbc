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
quick: {}
smoke:
  simulation: {replications: 200}
