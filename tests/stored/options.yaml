{alpha: 0.5, domain: log, mean: geometric, max_approximation: false, segment: frame,
  scale: duration, posteriors: network, anti: mean, slope: 0.5, middle_weight: 2.0,
  silence_quantile: 0.5, short_state: 2, state_quantile: 0.25, limit: 2.5, target_weight: 0.8,
  bic_penalty: 1.0}
