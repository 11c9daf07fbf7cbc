# A test share of 0.5 is the paper's π = 1, and 0.2 is π = 0.25.
paper:
  # Table 1 and Figures 1-6. The penalty is the factor times √(log p / R), as scikit-learn's alpha.
  lasso:
    sample_sizes: [1000, 2000, 6000]
    test_shares: [0.5, 0.2]
    penalty_factor: 1.0
    spread: 0.1 # the standard deviation that N(0, 0.1) stands for in the multicollinear design
    errors: normal
  lasso_draws: {replications: 500, shard_size: 250}
  # table_zero_mean, with that penalty. A shape of 1 makes the skewed errors exponential.
  zero_mean: {sample_sizes: [2000, 20000], test_share: 0.5, shape: 1.0}
  zero_mean_draws: {replications: 500, shard_size: 500}
  # Tables 2 and 3. The GARCH variance follows the last "shock", as printed, or "innovation".
  series:
    sample_sizes: [1000, 2000, 6000]
    test_shares: [0.5, 0.2]
    burn_in: 200
    garch_feedback: shock
  # Tables 2-6. The paper gives the lags, the degree, the interactions and the blocks.
  learners:
    lags: 30
    degree: 4
    interactions: true
    blocks: 2
    demean: false
    standardise: true
    smallest_penalty: 0.1
    largest_penalty: 1000000
    penalty_count: 15
    validation_share: 0.2
  learner_draws: {replications: 500, shard_size: 50}
  portmanteau_draws: {replications: 500, shard_size: 500}
  sensitivity_draws: {replications: 200, shard_size: 100}
  # Tables 4-6, and the trial on the same rates in 2007-2015
  rates: {test_shares: [0.5, 0.2], most_changes: 6000}
  # The trial on 22 rates, at the split that the paper recommends for the test
  h10: {test_shares: [0.5], most_changes: 6000}
  robustness_size: {lasso: 500, small_penalty: 100, score: 200, size: 500, power: 50}
quick:
  lasso_draws: {replications: 200}
  zero_mean_draws: {replications: 100}
  learner_draws: {replications: 16, shard_size: 8}
  sensitivity_draws: {replications: 12}
  robustness_size: {lasso: 100, small_penalty: 12, score: 40, size: 50, power: 12}
smoke:
  lasso_draws: {replications: 5}
  zero_mean_draws: {replications: 3}
  learners: {lags: 5}
  learner_draws: {replications: 3}
  portmanteau_draws: {replications: 10}
  sensitivity_draws: {replications: 3}
  robustness_size: {lasso: 3, small_penalty: 2, score: 2, size: 3, power: 2}
# The alternatives to the paper's choices; choices.py describes them.
robustness:
  coverage:
    penalty_factor: [0.5, 2]
    collinear_noise: [variance]
    errors: [heavy-tailed]
  score:
    skewness: [1]
    sample_size: [6000]
    test_share: [0.2]
    penalty_factor: [2]
  ridge:
    lags: [20]
    interactions: [false]
    demean: [true]
    standardise: [false]
    largest_penalty: [10]
    validation_share: [0.5]
    garch_feedback: [innovation]
