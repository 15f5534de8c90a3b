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
  poor_entropy: 1.494
  fusion:
    bias: -18.324
    curves:
      fit:
        knots: [-11.839, -7.88, -5.141, -2.823, -1.551, -0.739, -0.22, -0.012]
        log_odds: [0.0, 0.0, 0.0, 1.17, 1.792, 2.445, 3.169, 3.487]
      worst_fit:
        knots: [-17.986, -13.797, -9.522, -5.971, -3.448, -1.589, -0.454, -0.028]
        log_odds: [0.0, 0.0, 0.739, 1.479, 2.126, 2.624, 2.98, 3.139]
      weakest_posterior:
        knots: [-9.203, -8.931, -7.252, -5.079, -3.472, -2.037, -0.848, -0.301]
        log_odds: [0.0, 0.191, 1.472, 2.186, 2.632, 2.632, 2.655, 2.836]
      loop_gap:
        knots: [-459.181, -67.249, -24.075, -8.685, 0.483, 6.958, 11.992, 19.108]
        log_odds: [0.0, 0.0, 0.0, 0.149, 0.174, 0.519, 0.849, 1.12]
      senone_gap:
        knots: [-2568.118, -510.27, -95.672, 33.759, 95.133, 151.876, 434.129, 1302.194]
        log_odds: [0.0, 0.0, 0.218, 0.612, 0.852, 1.055, 1.469, 1.6]
      worst_stretch:
        knots: [-2475.791, -534.424, -135.617, -40.823, -11.866, -1.198, 0.0]
        log_odds: [0.0, 0.0, 2.74, 4.316, 4.61, 4.734, 4.749]
      left_over:
        knots: [0.0, 0.261, 0.811, 2.269, 7.238, 30.822, 141.528]
        log_odds: [0.0, -0.007, -0.009, -0.009, -0.009, -0.236, -1.089]
      presence:
        knots: [0.884, 3.898, 6.404, 6.711, 6.806, 6.856, 6.886, 6.903]
        log_odds: [0.0, 1.792, 2.938, 2.938, 3.068, 3.068, 3.068, 3.068]
      entropy:
        knots: [0.468, 0.768, 1.019, 1.206, 1.39, 1.653, 2.17, 2.723]
        log_odds: [0.0, -0.406, -0.266, 0.081, 0.371, 0.293, -0.259, -2.939]
      margin:
        knots: [0.04, 1.474, 7.345, 21.063, 30.0]
        log_odds: [0.0, 0.138, 0.791, 1.404, 2.275]
      length:
        knots: [0.0, 0.693, 1.099, 1.386, 1.609, 2.485, 3.296, 3.987]
        log_odds: [0.0, 0.223, 0.23, 0.556, 0.657, 1.884, 2.601, 2.906]
      prior:
        knots: [-9.362, -8.978, -7.605, -5.533, -3.526, -1.792, -0.693, 0.0]
        log_odds: [0.0, 0.025, 0.282, 0.938, 1.562, 2.259, 2.399, 2.426]
      directory:
        knots: [0.0, 0.49, 3.218, 10.151, 19.031]
        log_odds: [0.0, 0.107, 0.825, 2.537, 4.638]
  scale: 1.0
  shift: 0.0
checksums: {front_end.mean_spectrum: 3434353956, front_end.band_extension: 2937726778,
  front_end.projection: 2138992935, tree.roots: 1129791588, tree.nodes: 1534893447,
  tree.questions: 4129011491, triphones.weights: 406915725, triphones.means: 2427389176,
  triphones.variances: 411642251, monophones.weights: 618018565, monophones.means: 3457656329,
  monophones.variances: 3257476564, background.weights: 2308449308, background.means: 3145130719,
  background.variances: 2804442200, network.first: 2949897646, network.blocks: 2807036618,
  network.senone_head: 4283264257, network.state_head: 2279890254, statistics.senone_priors: 2865140091,
  statistics.state_priors: 761063795, statistics.bigram: 1270145655, statistics.mean_posteriors: 2581199914,
  triphones.stay: 1155367550, monophones.stay: 3350248028}
