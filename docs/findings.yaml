# The README's sentence on each paper. `make docs` stops if a paper's headline claims no longer come
# out as `headlines` says, since its sentence may then be untrue.
stanek2023:
  subject: optimal weights for estimating a model's loss
  headlines: 4 of 6 hold, 1 fails, 1 is inconclusive
  sentence: >-
    The weights make the estimate more precise, in simulations and on M4, but estimating them adds a
    slight bias in short windows.
coroneo2024:
  subject: the Diebold-Mariano test under strong dependence
  headlines: 4 of 4 hold
  sentence: With persistent losses the test loses power, and near a unit root it rejects spuriously.
kejriwal2023:
  subject: averaging forecasts by their accumulated errors
  headlines: 2 of 4 hold, 2 fail
  sentence: >-
    The method wins on US and Canadian data, but in our simulations of it, as described, it loses far
    from a unit root.
escanciano2024:
  subject: inference on machine learners' predictive ability
  headlines: 4 of 4 hold
  sentence: >-
    The conditions for valid intervals hold and the new test works, but we could not recover its
    printed power or p-values.
anatolyev2023:
  subject: regularised models of multivariate volatility
  headlines: 4 of 4 hold
  sentence: Restricted models beat the full one, regularisation adds little, and stale estimates cost more.
stanek2024:
  subject: meta-learning with the MtMs network
  headlines: 4 of 5 hold, 1 is inconclusive, none fails
  sentence: >-
    It wins on sine waves and on M4's quarterly and weekly series, but not on new data from M3 and
    Tourism taken together.
