"""Public corpora, made into the folder that training, the experiments and the benchmarks read."""
