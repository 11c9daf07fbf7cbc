# Defaults, which `--config key=value` and `--configfile FILE` change. See schema.yaml.
scale: quick
seed: 1
strict: false
refetch: false
dukascopy: false
progress: false
studies: null
robustness: {}
data: {}
published: null
style: null
size: null
