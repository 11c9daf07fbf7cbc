# snakemake all --workflow-profile slurm --config scale=paper
executor: slurm
jobs: 100
# The most that one group of small jobs asks for.
cores: 2
latency-wait: 60
# A second attempt gets twice the memory and time.
retries: 1
# Works with and without Slurm's accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
default-resources:
  # Add slurm_account and slurm_partition here, if your cluster needs them.
  # These serve each rule that has no measurement below.
  mem_mb: attempt * (2000 + 20 * input.size_mb)
  runtime: attempt * (60 + input.size_mb)

# As in the default profile.
scheduler: greedy
keep-going: true
rerun-incomplete: true
show-failed-logs: true
quiet: reason

# What follows is written by benchmarks/cluster.py.
set-resources:
  anatolyev2023_audit: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_decompose: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure1: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure2: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure3: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure4: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure5: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure6: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure7: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_figure_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_forecast: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 5}
  anatolyev2023_forecast_later_covariances: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 6}
  anatolyev2023_forecast_new_data: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 9}
  anatolyev2023_forecast_variant: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 6}
  anatolyev2023_refit: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_refit_later: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_refit_variant: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_robustness_curves: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_score: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 7}
  anatolyev2023_table1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table3: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table4: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table_confidence_sets: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table_later_covariances: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table_later_refitting: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_table_refitting: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_vary_confidence_sets: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 3}
  anatolyev2023_vary_models: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  anatolyev2023_vary_refitting: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_areas: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_audit: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure1: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure_areas: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_figure_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_forecast: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_robustness_curves: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_simulate: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_summarise: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table7: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table_areas: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_table_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_test: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_vary_application: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  coroneo2024_vary_simulation: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_audit: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_correlations: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_daily_tests: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure1: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure2: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure3: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure4: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_figure_table6: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_h10_tests: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_lasso: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_later_tests: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_learners: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 6}
  escanciano2024_minute_tests: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_portmanteau: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_readings: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 5}
  escanciano2024_robustness_curves: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table3: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table_h10: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table_sensitivity: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_table_zero_mean: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_vary_coverage: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 5}
  escanciano2024_vary_ridge: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 3}
  escanciano2024_vary_score: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  escanciano2024_zero_mean: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 3}
  kejriwal2023_audit: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure7: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure8: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figureA1: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figureA2: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure_ape_weight: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_figure_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_forecast_again: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 6}
  kejriwal2023_forecast_by_reading: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 7}
  kejriwal2023_forecast_canada: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 8}
  kejriwal2023_forecast_core: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_forecast_later: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_forecast_others: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 5}
  kejriwal2023_robustness_curves: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_simulate: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 5}
  kejriwal2023_simulate_asymptotic: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_simulate_growth: {mem_mb: attempt * (1500 + 10 * input.size_mb), runtime: attempt * 5}
  kejriwal2023_table1: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table2: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table_apa: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table_canada: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table_new_data: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_table_sensitivity: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_vary_fred_md: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_vary_known_lags: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  kejriwal2023_vary_long_series: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 3}
  prepare_bis_cpi: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_canada_md: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_competitions: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fred_md: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fred_md_later: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fx_daily: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fx_daily_later: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fx_h10: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_fx_minute: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_hicp: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_daily: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_hourly: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_monthly: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_quarterly: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_weekly: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m4_yearly: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_m6: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_realized_covariance: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_realized_covariance_later: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  prepare_us_cpi: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  report: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  robustness_table: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  snapshot: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2023_audit: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_bias: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_classify: {mem_mb: attempt * (750 + 16 * input.size_mb), runtime: attempt * 2}
  stanek2023_contrasts: {mem_mb: attempt * (1250 + 21 * input.size_mb), runtime: attempt * (20 + 0.11 * input.size_mb)}
  stanek2023_efficiency: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2023_engine_tests: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure4: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure5: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure6: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure7: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_figure_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_illustrate: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 6}
  stanek2023_other_classes: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_other_weights: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_rejections: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2023_robustness_curves: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table5: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table_engines: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_table_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_tests: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_vary_bias: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_vary_m4: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_vary_power: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_vary_variance: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2023_weights: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_audit: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure2: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure3: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure4: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure5: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure6: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_figure_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_forecast_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2024_m4_clusters: {mem_mb: attempt * (1250 + 81 * input.size_mb), runtime: attempt * (3 + 0.49 * input.size_mb)}
  stanek2024_m4_clusters_variant: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2024_m4_local: {mem_mb: attempt * (1000 + 22 * input.size_mb), runtime: attempt * (2 + 0.05 * input.size_mb)}
  stanek2024_m4_local_variant: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_m4_mtms: {mem_mb: attempt * (1250 + 67 * input.size_mb), runtime: attempt * (5 + 1.18 * input.size_mb)}
  stanek2024_m4_mtms_variant: {mem_mb: attempt * (1250 + 10 * input.size_mb), runtime: attempt * 4}
  stanek2024_m6_features: {mem_mb: attempt * (1250 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_m6_forecasts: {mem_mb: attempt * (2000 + 10 * input.size_mb), runtime: attempt * 4}
  stanek2024_m6_scores: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_robustness_curves: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_short_series: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 3}
  stanek2024_table1: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table2: {mem_mb: attempt * (1500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table3: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table_m6: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table_new_data: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table_short_series: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_table_sinusoid: {mem_mb: attempt * (500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_train_rivals: {mem_mb: attempt * (1000 + 10 * input.size_mb), runtime: attempt * 7}
  stanek2024_train_sinusoid: {mem_mb: attempt * (1250 + 10 * input.size_mb), runtime: attempt * 4}
  stanek2024_train_sinusoid_variant: {mem_mb: attempt * (1500 + 10 * input.size_mb), runtime: attempt * 4}
  stanek2024_vary_m4: {mem_mb: attempt * (1500 + 10 * input.size_mb), runtime: attempt * 2}
  stanek2024_vary_m6: {mem_mb: attempt * (2500 + 10 * input.size_mb), runtime: attempt * 4}
  stanek2024_vary_waves: {mem_mb: attempt * (750 + 10 * input.size_mb), runtime: attempt * 2}
groups:
  anatolyev2023_refit_variant: anatolyev2023_refit_variant
  anatolyev2023_vary_models: anatolyev2023_vary_models
  anatolyev2023_vary_refitting: anatolyev2023_vary_refitting
  coroneo2024_vary_application: coroneo2024_vary_application
  coroneo2024_vary_simulation: coroneo2024_vary_simulation
  escanciano2024_lasso: escanciano2024_lasso
  escanciano2024_vary_score: escanciano2024_vary_score
  kejriwal2023_vary_fred_md: kejriwal2023_vary_fred_md
  kejriwal2023_vary_known_lags: kejriwal2023_vary_known_lags
  kejriwal2023_vary_long_series: kejriwal2023_vary_long_series
  stanek2023_illustrate: stanek2023_illustrate
  stanek2023_other_classes: stanek2023_other_classes
  stanek2023_other_weights: stanek2023_other_weights
  stanek2023_vary_bias: stanek2023_vary_bias
  stanek2023_vary_m4: stanek2023_vary_m4
  stanek2023_vary_power: stanek2023_vary_power
  stanek2023_vary_variance: stanek2023_vary_variance
  stanek2023_weights: stanek2023_weights
  stanek2024_m4_clusters_variant: stanek2024_m4_clusters_variant
  stanek2024_m4_local_variant: stanek2024_m4_local_variant
  stanek2024_vary_m4: stanek2024_vary_m4
  stanek2024_vary_waves: stanek2024_vary_waves
  prepare_competitions: prepare
  prepare_fred_md: prepare
  prepare_fred_md_later: prepare
  prepare_fx_daily: prepare
  prepare_fx_daily_later: prepare
  prepare_fx_minute: prepare
  prepare_hicp: prepare
  prepare_m4_daily: prepare
  prepare_m4_hourly: prepare
  prepare_m4_monthly: prepare
  prepare_m4_quarterly: prepare
  prepare_m4_weekly: prepare
  prepare_m4_yearly: prepare
  prepare_m6: prepare
  prepare_realized_covariance: prepare
  prepare_us_cpi: prepare
  prepare_bis_cpi: prepare
  prepare_canada_md: prepare
  prepare_fx_h10: prepare
  prepare_realized_covariance_later: prepare
  stanek2023_figure1: stanek2023_exhibits
  stanek2023_figure2: stanek2023_exhibits
  stanek2023_figure3: stanek2023_exhibits
  stanek2023_figure4: stanek2023_exhibits
  stanek2023_figure5: stanek2023_exhibits
  stanek2023_figure6: stanek2023_exhibits
  stanek2023_figure7: stanek2023_exhibits
  stanek2023_table1: stanek2023_exhibits
  stanek2023_table2: stanek2023_exhibits
  stanek2023_table3: stanek2023_exhibits
  stanek2023_table4: stanek2023_exhibits
  stanek2023_table5: stanek2023_exhibits
  stanek2023_table6: stanek2023_exhibits
  stanek2023_table_engines: stanek2023_exhibits
  stanek2023_table_new_data: stanek2023_exhibits
  stanek2023_figure_new_data: stanek2023_exhibits
  coroneo2024_figure1: coroneo2024_exhibits
  coroneo2024_figure2: coroneo2024_exhibits
  coroneo2024_figure3: coroneo2024_exhibits
  coroneo2024_figure4: coroneo2024_exhibits
  coroneo2024_table1: coroneo2024_exhibits
  coroneo2024_table2: coroneo2024_exhibits
  coroneo2024_table3: coroneo2024_exhibits
  coroneo2024_table4: coroneo2024_exhibits
  coroneo2024_table5: coroneo2024_exhibits
  coroneo2024_table6: coroneo2024_exhibits
  coroneo2024_table7: coroneo2024_exhibits
  coroneo2024_table_new_data: coroneo2024_exhibits
  coroneo2024_figure_new_data: coroneo2024_exhibits
  coroneo2024_table_areas: coroneo2024_exhibits
  coroneo2024_figure_areas: coroneo2024_exhibits
  kejriwal2023_figure1: kejriwal2023_exhibits
  kejriwal2023_figure2: kejriwal2023_exhibits
  kejriwal2023_figure3: kejriwal2023_exhibits
  kejriwal2023_figure4: kejriwal2023_exhibits
  kejriwal2023_figure5: kejriwal2023_exhibits
  kejriwal2023_figure6: kejriwal2023_exhibits
  kejriwal2023_figure7: kejriwal2023_exhibits
  kejriwal2023_figure8: kejriwal2023_exhibits
  kejriwal2023_figureA1: kejriwal2023_exhibits
  kejriwal2023_figureA2: kejriwal2023_exhibits
  kejriwal2023_table1: kejriwal2023_exhibits
  kejriwal2023_table2: kejriwal2023_exhibits
  kejriwal2023_table3: kejriwal2023_exhibits
  kejriwal2023_table4: kejriwal2023_exhibits
  kejriwal2023_table_sensitivity: kejriwal2023_exhibits
  kejriwal2023_table_apa: kejriwal2023_exhibits
  kejriwal2023_figure_ape_weight: kejriwal2023_exhibits
  kejriwal2023_table_new_data: kejriwal2023_exhibits
  kejriwal2023_figure_new_data: kejriwal2023_exhibits
  kejriwal2023_table_canada: kejriwal2023_exhibits
  escanciano2024_figure1: escanciano2024_exhibits
  escanciano2024_figure2: escanciano2024_exhibits
  escanciano2024_figure3: escanciano2024_exhibits
  escanciano2024_figure4: escanciano2024_exhibits
  escanciano2024_figure5: escanciano2024_exhibits
  escanciano2024_figure6: escanciano2024_exhibits
  escanciano2024_table1: escanciano2024_exhibits
  escanciano2024_table_zero_mean: escanciano2024_exhibits
  escanciano2024_table2: escanciano2024_exhibits
  escanciano2024_table3: escanciano2024_exhibits
  escanciano2024_table_sensitivity: escanciano2024_exhibits
  escanciano2024_table4: escanciano2024_exhibits
  escanciano2024_table5: escanciano2024_exhibits
  escanciano2024_table6: escanciano2024_exhibits
  escanciano2024_figure_table6: escanciano2024_exhibits
  escanciano2024_table_new_data: escanciano2024_exhibits
  escanciano2024_figure_new_data: escanciano2024_exhibits
  escanciano2024_table_h10: escanciano2024_exhibits
  anatolyev2023_figure1: anatolyev2023_exhibits
  anatolyev2023_figure2: anatolyev2023_exhibits
  anatolyev2023_figure3: anatolyev2023_exhibits
  anatolyev2023_figure4: anatolyev2023_exhibits
  anatolyev2023_figure5: anatolyev2023_exhibits
  anatolyev2023_figure6: anatolyev2023_exhibits
  anatolyev2023_figure7: anatolyev2023_exhibits
  anatolyev2023_table1: anatolyev2023_exhibits
  anatolyev2023_table2: anatolyev2023_exhibits
  anatolyev2023_table3: anatolyev2023_exhibits
  anatolyev2023_table4: anatolyev2023_exhibits
  anatolyev2023_table5: anatolyev2023_exhibits
  anatolyev2023_table6: anatolyev2023_exhibits
  anatolyev2023_table_confidence_sets: anatolyev2023_exhibits
  anatolyev2023_table_refitting: anatolyev2023_exhibits
  anatolyev2023_table_later_covariances: anatolyev2023_exhibits
  anatolyev2023_table_later_refitting: anatolyev2023_exhibits
  anatolyev2023_table_new_data: anatolyev2023_exhibits
  anatolyev2023_figure_new_data: anatolyev2023_exhibits
  stanek2024_figure1: stanek2024_exhibits
  stanek2024_figure2: stanek2024_exhibits
  stanek2024_figure3: stanek2024_exhibits
  stanek2024_figure4: stanek2024_exhibits
  stanek2024_figure5: stanek2024_exhibits
  stanek2024_figure6: stanek2024_exhibits
  stanek2024_table1: stanek2024_exhibits
  stanek2024_table2: stanek2024_exhibits
  stanek2024_table3: stanek2024_exhibits
  stanek2024_table_sinusoid: stanek2024_exhibits
  stanek2024_table_m6: stanek2024_exhibits
  stanek2024_table_new_data: stanek2024_exhibits
  stanek2024_figure_new_data: stanek2024_exhibits
  stanek2024_table_short_series: stanek2024_exhibits
group-components:
  anatolyev2023_refit_variant: 20
  anatolyev2023_vary_models: 20
  anatolyev2023_vary_refitting: 20
  coroneo2024_vary_application: 20
  coroneo2024_vary_simulation: 20
  escanciano2024_lasso: 20
  escanciano2024_vary_score: 20
  kejriwal2023_vary_fred_md: 20
  kejriwal2023_vary_known_lags: 20
  kejriwal2023_vary_long_series: 20
  stanek2023_illustrate: 20
  stanek2023_other_classes: 20
  stanek2023_other_weights: 20
  stanek2023_vary_bias: 20
  stanek2023_vary_m4: 20
  stanek2023_vary_power: 20
  stanek2023_vary_variance: 20
  stanek2023_weights: 20
  stanek2024_m4_clusters_variant: 20
  stanek2024_m4_local_variant: 20
  stanek2024_vary_m4: 20
  stanek2024_vary_waves: 20
  prepare: 20
  stanek2023_exhibits: 20
  coroneo2024_exhibits: 20
  kejriwal2023_exhibits: 20
  escanciano2024_exhibits: 20
  anatolyev2023_exhibits: 20
  stanek2024_exhibits: 20
