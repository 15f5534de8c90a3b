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
  front_end.projection: 558492167, tree.roots: 3122269392, tree.nodes: 1357308304,
  tree.questions: 1972629199, triphones.weights: 3480165566, triphones.means: 657212508,
  triphones.variances: 3547148775, monophones.weights: 2225254302, monophones.means: 1654093045,
  monophones.variances: 883602635, background.weights: 2894513967, background.means: 3687971950,
  background.variances: 353933471, statistics.senone_priors: 1513375463, statistics.state_priors: 3489183916,
  statistics.bigram: 36145814, statistics.mean_posteriors: 1557565197, triphones.stay: 663861849,
  monophones.stay: 4048825039, network.senone_head: 1083543513, network.state_head: 2918364286,
  network.patterns: 2488358520, network.first: 435399270, network.taps: 3836501163,
  network.widen: 3239612241, network.narrow: 2261267890}
decision:
  threshold: 0.7
  tunings: {}
network: separable
calibrations: [hybrid, gmm]
templates: {}
gmm_scale: 0.3
own_rivals: false
