format: 1
features: {sample_rate: 16000, kind: mfcc, bands: 24, cepstra: 8, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: letters
own_lexicon: false
phones: [<sil>, α, ε, ι, ο, σ, χ]
states: [3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.1, network_weight: 0.3, beam: 60.0, max_active: 3000}
decision:
  threshold: 0.5
  poor_entropy: 1.664
  fusion:
    bias: -3.595
    curves:
      fit:
        knots: [-1.512, -1.112, -0.734, -0.456, -0.219, -0.17, -0.12, -0.055]
        log_odds: [0.0, 0.0, 0.0, 0.0, 0.0, 0.006, 0.013, 0.023]
      worst_fit:
        knots: [-2.884, -2.528, -1.846, -1.044, -0.392, -0.309, -0.215, -0.121]
        log_odds: [0.0, 0.313, 1.18, 2.822, 4.294, 4.484, 4.698, 4.911]
      weakest_posterior:
        knots: [-3.715, -3.493, -2.824, -2.046, -1.318, -1.181, -1.078, -0.96]
        log_odds: [0.0, 0.0, 0.264, 1.119, 2.219, 2.442, 2.614, 2.804]
      last_posterior:
        knots: [-3.626, -2.872, -1.739, -1.196, -1.08, -0.991, -0.908, -0.791]
        log_odds: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
      loop_gap:
        knots: [-80.466, -11.219, -1.845, 2.853, 6.561, 7.71, 8.584, 9.479]
        log_odds: [0.0, 0.0, 0.516, 1.326, 2.386, 2.748, 3.027, 3.313]
      senone_gap:
        knots: [-274.688, -78.42, -15.438, 11.34, 26.571, 59.36, 68.724, 79.724]
        log_odds: [0.0, 0.0, 0.103, 0.459, 0.809, 1.823, 2.121, 2.47]
      worst_stretch:
        knots: [-11.938, -5.701, -0.706, 0.0]
        log_odds: [0.0, 0.116, 0.34, 0.38]
      left_over:
        knots: [0.0, 2.172, 6.917, 11.099, 14.782, 22.575, 52.376, 129.515]
        log_odds: [0.0, -0.098, -0.322, -0.474, -0.618, -1.13, -3.745, -4.514]
      entropy:
        knots: [1.493, 1.595, 1.626, 1.645, 1.654, 1.669, 1.694, 1.752]
        log_odds: [0.0, -3.172, -3.911, -4.126, -4.136, -4.025, -3.637, -2.625]
      margin:
        knots: [0.074, 3.277, 12.388, 29.59, 30.0]
        log_odds: [0.0, 0.003, 0.108, 0.378, 0.383]
      length:
        knots: [1.099, 1.792, 2.197, 2.485]
        log_odds: [0.0, -0.062, -0.087, -0.133]
      prior:
        knots: [-3.332, -2.89, -2.303, -1.609, -0.693, 0.0]
        log_odds: [0.0, 0.159, 0.369, 0.585, 0.703, 0.708]
checksums: {front_end.mean_spectrum: 3721551977, front_end.band_extension: 145187382,
  front_end.projection: 3915266934, tree.roots: 1110503795, tree.nodes: 671206372,
  tree.questions: 1997170871, triphones.weights: 3706984665, triphones.means: 311536593,
  triphones.variances: 1322052541, monophones.weights: 3776740214, monophones.means: 1338345402,
  monophones.variances: 4075640593, background.weights: 1500313747, background.means: 1979984490,
  background.variances: 1376725961, network.first: 3728207382, network.blocks: 144596230,
  network.senone_head: 3810391249, network.state_head: 3426282602, statistics.senone_priors: 3626523119,
  statistics.state_priors: 4217008256, statistics.bigram: 3742311658, statistics.mean_posteriors: 3907078619,
  triphones.stay: 1969948764, monophones.stay: 2402469002}
