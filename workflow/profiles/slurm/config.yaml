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
  mem_mb: attempt * 2000
  runtime: attempt * 30

# As in the default profile.
scheduler: greedy
keep-going: true
rerun-incomplete: true
show-failed-logs: true
max-checksum-file-size: 500MB
benchmark-extended: true
quiet: reason

# What follows is written by benchmarks/cluster.py.
