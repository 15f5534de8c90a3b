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
  shortlist: 50, hesitation_penalty: 8.0, head_share: 0.65}
checksums: {front_end.mean_spectrum: 2604348130, front_end.band_extension: 1743446742,
  front_end.projection: 3643342372, tree.roots: 1817274424, tree.nodes: 1905893834,
  tree.questions: 386905764, triphones.weights: 1041401134, triphones.means: 2560260470,
  triphones.variances: 3003630982, monophones.weights: 764522686, monophones.means: 1348057136,
  monophones.variances: 3042184024, background.weights: 3474211049, background.means: 393433803,
  background.variances: 3809816397, statistics.senone_priors: 2049939371, statistics.state_priors: 1772517281,
  statistics.bigram: 1586487756, statistics.mean_posteriors: 114231136, encoder.mean: 2954135665,
  encoder.spread: 1877426516, triphones.stay: 2217712555, monophones.stay: 3132470508,
  network.senone_head: 2365014073, network.state_head: 572779120, network.taps: 3925551422,
  network.widen: 3029501139, network.narrow: 2367787893, network.patterns: 2900232235,
  network.first: 529337396, head.senone_head: 1707267788, head.state_head: 3472103017,
  head.depthwise: 2467941546, head.pointwise_in: 1315613611, head.pointwise_out: 3059624492,
  head.projection: 2941062669, encoder.mean_posteriors: 1188572848}
decision:
  threshold: 0.7
  tunings: {}
network: separable
calibrations: [hybrid, large, gmm]
templates: {}
gmm_scale: 0.3
own_rivals: false
encoder:
  source: openai/whisper-base
  layers: [4, 5, 6]
  sha256: 8b102503cb59a289da2992a8dad50eac9b648f5ce2558aafead2f99747845ce7
