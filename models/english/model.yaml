format: 3
features: {sample_rate: 16000, kind: mfcc, bands: 40, cepstra: 13, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: english
own_lexicon: false
phones: [<sil>, AA, AE, AH, AO, AW, AY, B, CH, D, DH, EH, ER, EY, F, G, HH, IH, IY,
  JH, K, L, M, N, NG, OW, OY, P, R, S, SH, T, TH, UH, UW, V, W, Y, Z, ZH]
states: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
  3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.03, network_weight: 0.42, beam: 180.0, max_active: 3000, word_penalty: 3.0,
  shortlist: 50, hesitation_penalty: 8.0}
checksums: {front_end.mean_spectrum: 3508310688, front_end.band_extension: 1306127575,
  front_end.projection: 450188251, tree.roots: 3122269392, tree.nodes: 1357308304,
  tree.questions: 1972629199, triphones.weights: 1207750417, triphones.means: 348658559,
  triphones.variances: 3749496120, monophones.weights: 3873824904, monophones.means: 2253269072,
  monophones.variances: 661906839, background.weights: 1642139967, background.means: 3713287101,
  background.variances: 3677409991, statistics.senone_priors: 3894865166, statistics.state_priors: 502247746,
  statistics.bigram: 2627768030, statistics.mean_posteriors: 871852149, triphones.stay: 663861849,
  monophones.stay: 4048825039, network.senone_head: 2949472609, network.state_head: 979626076,
  network.patterns: 2881080648, network.first: 1587114424, network.taps: 2278015842,
  network.widen: 1904211577, network.narrow: 2000868463}
decision:
  threshold: 0.7
  tunings: {}
network: separable
calibrations: [hybrid, gmm]
templates: {}
gmm_scale: 0.3
own_rivals: false
