{acoustic_scale: 0.1, silence_threshold: -90.0, state_threshold: -100.0, bic_threshold: 200.0, filler_weight: once}
