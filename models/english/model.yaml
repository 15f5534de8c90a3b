format: 2
features: {sample_rate: 16000, kind: mfcc, bands: 40, cepstra: 13, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: english
own_lexicon: false
phones: [<sil>, AA, AE, AH, AO, AW, AY, B, CH, D, DH, EH, ER, EY, F, G, HH, IH, IY,
  JH, K, L, M, N, NG, OW, OY, P, R, S, SH, T, TH, UH, UW, V, W, Y, Z, ZH]
states: [3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
  3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.08, network_weight: 0.37, beam: 180.0, max_active: 3000, word_penalty: 3.0,
  shortlist: 50}
checksums: {front_end.mean_spectrum: 3508310688, front_end.band_extension: 1306127575,
  front_end.projection: 2016175505, tree.roots: 3122269392, tree.nodes: 1357308304,
  tree.questions: 1972629199, triphones.weights: 704461666, triphones.means: 1846749453,
  triphones.variances: 4213619884, monophones.weights: 2996101838, monophones.means: 1297611534,
  monophones.variances: 934708677, background.weights: 3631235797, background.means: 2575787276,
  background.variances: 1635224574, network.patterns: 2488358520, network.first: 435399270,
  network.taps: 3836501163, network.widen: 3239612241, network.narrow: 2261267890,
  network.senone_head: 1083543513, network.state_head: 2918364286, statistics.senone_priors: 1513375463,
  statistics.state_priors: 3489183916, statistics.bigram: 36145814, statistics.mean_posteriors: 1856480397,
  triphones.stay: 663861849, monophones.stay: 4048825039}
decision:
  threshold: 0.7
  tunings: {}
network: separable
calibrations: [hybrid, gmm]
templates: {}
