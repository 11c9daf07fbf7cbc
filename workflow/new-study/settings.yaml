# The paper's settings. Each smaller scale lists its changes to the scale above it.
paper:
  simulation: {replications: 1000000, shard_size: 500000, roots: [0.2, 0.5, 0.7, 0.9]}
quick: {}
smoke:
  simulation: {replications: 1000}
