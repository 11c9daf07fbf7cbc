# Snakemake finds this profile by itself, as its folder is beside the Snakefile.
cores: all
scheduler: greedy
keep-going: true
rerun-incomplete: true
show-failed-logs: true
# A reason lists every input file; `snakemake -n` still sums the reasons up.
quiet: reason
