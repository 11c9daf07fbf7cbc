# A stage of training runs Adam once for each of its rates, for at most `epochs` passes.
paper:
  sinusoid:
    replications: 15 # of the whole experiment; the thesis runs it once
    training_tasks: 1000
    test_tasks: 600
    test_points: 100
    hidden: [40, 40]
    mesa_size: 2
    pretraining: {rates: [0.001], batch_size: 100, epochs: 99, patience: 10}
    training: {rates: [0.001], batch_size: 10, epochs: 99, patience: 10}
    adaptation_steps: 99
  rivals: {replications: 3, iterations: 70000, batch_size: 25, rate: 0.001, step_size: 0.01}
  m4:
    series: null # of each frequency, for the global models; null takes all
    clusters:
      counts: [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]
      starts: 5 # random starts; the thesis makes one
    mtms:
      starts: 5
      mesa_size: 2
      ridge: 0.1
      max_rounds: 1000
      fine_tuning: {rates: [0.001], batch_size: 1000, epochs: 29, patience: 10}
    # ETS and ARIMA. With like_r: false they are fitted as the library does by default.
    local: {like_r: true, series: null, shards: 8}
  m6:
    blocks:
      first_day: 2000-01-01
      grids: 4 # the competition's four-week blocks, and those 1, 2 and 3 weeks earlier
      extra_universes: 9 # at most; the pinned data hold one
    network:
      retrain_every: 1 # rounds
      hidden: [32, 8]
      dropout: 0.2
      mesa_size: 1
      pretraining: {rates: [0.01], batch_size: 200, epochs: 99, patience: 5}
      training:
        rates: [0.01, 0.001, 0.001, 0.0005, 0.0003, 0.0001, 0.00005]
        batch_size: 100
        epochs: 99
        patience: 5
    rounds_per_shard: 4
  # By the settings of m4.
  new_data: {series: null, frequencies: [yearly, quarterly, monthly], m4_panels: 10}
  grid_size: {starts: 2, retrain_every: 6} # for the target robustness

quick:
  sinusoid: {replications: 3}
  rivals: {replications: 0} # a shorter training would say nothing
  m4:
    series: 3000
    clusters: {starts: 3}
    mtms: {starts: 2}
    local: {series: 100, shards: 1}
  m6:
    network: {retrain_every: 12}
    rounds_per_shard: 12
  new_data: {frequencies: [quarterly, monthly], m4_panels: 3}
  grid_size: {retrain_every: 12}

smoke:
  sinusoid:
    replications: 1
    training_tasks: 100
    test_tasks: 30
    pretraining: {epochs: 5}
    training: {epochs: 20}
  rivals: {replications: 1, iterations: 20}
  m4:
    series: 60
    clusters: {starts: 2}
    mtms: {max_rounds: 30, fine_tuning: {epochs: 2}}
    local: {series: 3}
  m6:
    blocks: {first_day: 2020-01-01, grids: 1, extra_universes: 0}
    network: {pretraining: {epochs: 3}, training: {epochs: 1}}
  new_data: {series: 40, frequencies: [quarterly], m4_panels: 1}

robustness:
  waves:
    training_shown: [mean]
    restarts: [2]
    mesa_size: [3]
    crossed: [training_shown, restarts]
  m4:
    average: [median]
    software: [outsample]
    lags: [half]
    mesa_size: [1, 3]
    ridge: [0.01, 1]
    fine_tuning: [none]
  m6:
    mesa_size: [2] # this and the next were the author's own in the earlier rounds
    adapted_layers: [all]
    extra_assets: [none]
    first_year: [2010]
