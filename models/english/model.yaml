format: 1
features: {sample_rate: 16000, kind: mfcc, bands: 40, cepstra: 13, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: english
own_lexicon: false
phones: [<sil>, AA, AE, AH, AO, AW, AY, B, CH, D, DH, EH, ER, EY, F, G, HH, IH, IY,
  JH, K, L, M, N, NG, OW, OY, P, R, S, SH, T, TH, UH, UW, V, W, Y, Z, ZH]
states: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
  3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.05, network_weight: 0.4, beam: 60.0, max_active: 3000}
decision:
  threshold: 0.65
  poor_entropy: 1.492
  fusion:
    bias: -15.52
    curves:
      fit:
        knots: [-11.509, -7.672, -5.009, -2.639, -1.406, -0.681, -0.197, -0.013]
        log_odds: [0.0, 0.0, 0.467, 1.734, 2.362, 3.124, 3.966, 4.314]
      worst_fit:
        knots: [-17.706, -13.792, -9.464, -5.842, -3.274, -1.461, -0.407, -0.025]
        log_odds: [0.0, 0.0, 1.006, 2.278, 3.116, 3.535, 3.856, 3.991]
      weakest_posterior:
        knots: [-9.201, -8.934, -7.138, -4.877, -3.242, -1.87, -0.799, -0.269]
        log_odds: [0.0, 0.064, 0.622, 1.158, 1.158, 1.158, 1.238, 1.427]
      loop_gap:
        knots: [-628.418, -73.783, -23.362, -6.646, 1.815, 7.523, 12.201, 18.823]
        log_odds: [0.0, 0.0, 0.0, 0.0, 0.073, 0.333, 0.537, 0.833]
      senone_gap:
        knots: [-3183.025, -645.673, -90.819, 43.542, 100.247, 155.322, 482.653, 1313.251]
        log_odds: [0.0, 0.0, 0.416, 0.705, 0.846, 0.934, 0.934, 0.934]
      worst_stretch:
        knots: [-3178.26, -690.319, -135.325, -37.479, -9.68, -0.639, 0.0]
        log_odds: [0.0, 0.0, 2.704, 4.142, 4.501, 4.633, 4.642]
      left_over:
        knots: [0.0, 0.155, 0.611, 1.774, 5.444, 25.541, 202.419]
        log_odds: [0.0, -0.005, -0.009, -0.023, -0.045, -0.065, -4.237]
      entropy:
        knots: [0.463, 0.751, 1.003, 1.183, 1.349, 1.569, 1.889, 2.405]
        log_odds: [0.0, -0.239, -0.108, 0.169, 0.396, 0.49, 0.294, -0.315]
      margin:
        knots: [0.085, 1.938, 9.419, 26.961, 30.0]
        log_odds: [0.0, 0.054, 0.632, 1.671, 1.968]
      length:
        knots: [0.0, 0.693, 1.099, 1.386, 1.609, 2.485, 3.296, 3.97]
        log_odds: [0.0, 0.341, 0.396, 1.006, 1.173, 2.539, 3.384, 3.645]
      prior:
        knots: [-9.33, -8.534, -7.445, -5.416, -3.664, -2.079, -0.693, 0.0]
        log_odds: [0.0, 0.181, 0.551, 1.26, 1.651, 2.059, 2.217, 2.28]
      directory:
        knots: [0.0, 0.503, 3.657, 9.864, 18.526]
        log_odds: [0.0, 0.106, 1.013, 2.541, 4.679]
checksums: {front_end.mean_spectrum: 3434353956, front_end.band_extension: 2937726778,
  front_end.projection: 2138992935, tree.roots: 1129791588, tree.nodes: 1534893447,
  tree.questions: 4129011491, triphones.weights: 406915725, triphones.means: 2427389176,
  triphones.variances: 411642251, monophones.weights: 618018565, monophones.means: 3457656329,
  monophones.variances: 3257476564, background.weights: 2308449308, background.means: 3145130719,
  background.variances: 2804442200, network.first: 2949897646, network.blocks: 2807036618,
  network.senone_head: 4283264257, network.state_head: 2279890254, statistics.senone_priors: 2865140091,
  statistics.state_priors: 761063795, statistics.bigram: 1270145655, statistics.mean_posteriors: 2581199914,
  triphones.stay: 1155367550, monophones.stay: 3350248028}
