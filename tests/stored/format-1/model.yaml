format: 1
features: {sample_rate: 16000, kind: mfcc, bands: 24, cepstra: 8, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: letters
own_lexicon: false
phones: [<sil>, α, ε, ι, ο, σ, χ]
states: [3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.1, network_weight: 0.3, beam: 60.0, max_active: 3000}
decision:
  threshold: 0.7
  poor_entropy: 1.663
  fusion:
    bias: -4.773
    curves:
      fit:
        knots: [-1.61, -1.166, -0.847, -0.485, -0.215, -0.174, -0.129, -0.068]
        log_odds: [0.0, 0.0, 0.0, 0.0, 0.0, 0.002, 0.003, 0.003]
      worst_fit:
        knots: [-2.994, -2.657, -2.068, -1.047, -0.42, -0.304, -0.225, -0.115]
        log_odds: [0.0, 0.0, 0.066, 0.575, 1.645, 1.847, 1.983, 2.173]
      weakest_posterior:
        knots: [-3.723, -3.486, -2.979, -1.991, -1.331, -1.175, -1.051, -0.979]
        log_odds: [0.0, 0.039, 0.429, 2.016, 3.854, 4.313, 4.672, 4.882]
      loop_gap:
        knots: [-88.176, -22.566, -4.334, 1.449, 6.016, 7.909, 8.556, 9.43]
        log_odds: [0.0, 0.0, 0.386, 1.17, 2.178, 2.649, 2.813, 3.035]
      senone_gap:
        knots: [-293.65, -130.224, -33.688, 3.068, 24.122, 50.289, 68.118, 76.187]
        log_odds: [0.0, 0.0, 0.0, 0.295, 0.473, 0.569, 0.569, 0.569]
      worst_stretch:
        knots: [-18.653, -6.913, -0.85, 0.0]
        log_odds: [0.0, 0.0, 0.201, 0.242]
      left_over:
        knots: [0.0, 3.614, 7.813, 11.497, 15.827, 27.957, 70.148, 147.709]
        log_odds: [0.0, -0.526, -1.04, -1.307, -1.5, -2.431, -5.487, -5.979]
      presence:
        knots: [1.389, 2.518, 2.83, 3.028, 3.182, 3.308, 3.492, 3.803]
        log_odds: [0.0, 0.0, 0.035, 0.091, 0.118, 0.24, 0.585, 1.225]
      entropy:
        knots: [1.545, 1.589, 1.626, 1.642, 1.653, 1.668, 1.696, 1.745]
        log_odds: [0.0, -0.667, -0.926, -0.876, -0.754, -0.493, 0.071, 1.03]
      margin:
        knots: [0.423, 2.349, 15.757, 30.0]
        log_odds: [0.0, 0.0, 0.016, 0.082]
      length:
        knots: [1.099, 1.792, 2.197, 2.485]
        log_odds: [0.0, 0.398, 0.715, 0.885]
      prior:
        knots: [-2.996, -2.398, -1.946, -1.386, -0.693, 0.0]
        log_odds: [0.0, 0.078, 0.139, 0.32, 0.642, 0.984]
      directory:
        knots: [0.0, 0.321, 0.672, 1.249, 1.933, 2.731]
        log_odds: [0.0, -0.08, -0.136, -0.079, 0.107, 0.231]
checksums: {front_end.mean_spectrum: 3721551977, front_end.band_extension: 145187382,
  front_end.projection: 3915266934, tree.roots: 1110503795, tree.nodes: 671206372,
  tree.questions: 1997170871, triphones.weights: 3706984665, triphones.means: 311536593,
  triphones.variances: 1322052541, monophones.weights: 3776740214, monophones.means: 1338345402,
  monophones.variances: 4075640593, background.weights: 1500313747, background.means: 1979984490,
  background.variances: 1376725961, network.first: 3728207382, network.blocks: 144596230,
  network.senone_head: 3810391249, network.state_head: 3426282602, statistics.senone_priors: 3626523119,
  statistics.state_priors: 4217008256, statistics.bigram: 3742311658, statistics.mean_posteriors: 3907078619,
  triphones.stay: 1969948764, monophones.stay: 2402469002}
