format: 1
features: {sample_rate: 16000, kind: mfcc, bands: 40, cepstra: 13, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: english
own_lexicon: false
phones: [<sil>, AA, AE, AH, AO, AW, AY, B, CH, D, DH, EH, ER, EY, F, G, HH, IH, IY,
  JH, K, L, M, N, NG, OW, OY, P, R, S, SH, T, TH, UH, UW, V, W, Y, Z, ZH]
states: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
  3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.05, network_weight: 0.4, beam: 180.0, max_active: 3000}
decision:
  threshold: 0.7
  poor_entropy: 1.489
  fusion:
    bias: -18.093
    curves:
      fit:
        knots: [-11.591, -7.973, -5.339, -2.909, -1.549, -0.726, -0.21, -0.014]
        log_odds: [0.0, 0.0, 0.145, 1.374, 2.059, 2.657, 3.306, 3.583]
      worst_fit:
        knots: [-17.563, -13.807, -9.775, -6.085, -3.507, -1.574, -0.426, -0.027]
        log_odds: [0.0, 0.302, 1.475, 2.596, 3.644, 4.075, 4.414, 4.565]
      weakest_posterior:
        knots: [-9.2, -8.943, -7.338, -5.12, -3.472, -1.955, -0.815, -0.281]
        log_odds: [0.0, 0.114, 0.875, 1.332, 1.63, 1.63, 1.794, 2.015]
      loop_gap:
        knots: [-511.542, -74.69, -25.798, -8.883, 0.838, 7.148, 12.125, 18.581]
        log_odds: [0.0, 0.0, 0.0, 0.388, 0.595, 1.039, 1.335, 1.674]
      senone_gap:
        knots: [-2950.846, -630.834, -109.462, 28.699, 92.777, 151.682, 445.4, 1294.893]
        log_odds: [0.0, 0.0, 0.185, 0.563, 0.824, 1.054, 1.505, 1.505]
      worst_stretch:
        knots: [-3026.367, -656.856, -145.091, -42.032, -11.67, -1.003, 0.0]
        log_odds: [0.0, 0.0, 2.135, 3.296, 3.435, 3.476, 3.48]
      left_over:
        knots: [0.0, 0.169, 0.696, 2.156, 6.95, 30.623, 204.82]
        log_odds: [0.0, -0.012, -0.039, -0.039, -0.039, -0.663, -1.785]
      presence:
        knots: [1.029, 4.101, 6.417, 6.71, 6.807, 6.856, 6.886, 6.903]
        log_odds: [0.0, 1.695, 2.945, 2.945, 3.02, 3.02, 3.02, 3.02]
      entropy:
        knots: [0.46, 0.764, 1.015, 1.2, 1.382, 1.633, 2.108, 2.715]
        log_odds: [0.0, -0.591, -0.531, -0.236, -0.044, 0.158, -0.412, -3.04]
      margin:
        knots: [0.082, 1.822, 8.486, 24.503, 30.0]
        log_odds: [0.0, 0.05, 0.466, 1.272, 1.918]
      length:
        knots: [0.0, 0.693, 1.099, 1.386, 1.609, 2.485, 3.219, 3.951]
        log_odds: [0.0, 0.216, 0.362, 0.796, 0.903, 1.994, 2.685, 2.999]
      prior:
        knots: [-9.334, -8.632, -7.309, -5.333, -3.664, -1.792, -0.693, 0.0]
        log_odds: [0.0, 0.098, 0.507, 1.472, 1.989, 2.669, 2.89, 2.858]
      directory:
        knots: [0.0, 0.47, 3.287, 9.766, 18.175]
        log_odds: [0.0, 0.113, 0.923, 2.801, 4.851]
checksums: {front_end.mean_spectrum: 3434353956, front_end.band_extension: 2937726778,
  front_end.projection: 2138992935, tree.roots: 1129791588, tree.nodes: 1534893447,
  tree.questions: 4129011491, triphones.weights: 406915725, triphones.means: 2427389176,
  triphones.variances: 411642251, monophones.weights: 618018565, monophones.means: 3457656329,
  monophones.variances: 3257476564, background.weights: 2308449308, background.means: 3145130719,
  background.variances: 2804442200, network.first: 2949897646, network.blocks: 2807036618,
  network.senone_head: 4283264257, network.state_head: 2279890254, statistics.senone_priors: 2865140091,
  statistics.state_priors: 761063795, statistics.bigram: 1270145655, statistics.mean_posteriors: 2581199914,
  triphones.stay: 1155367550, monophones.stay: 3350248028}
