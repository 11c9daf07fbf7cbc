"""What the Snakemake rules stand on: configuration, code hashes and the job runner."""
