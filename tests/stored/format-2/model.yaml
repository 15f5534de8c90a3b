format: 2
features: {sample_rate: 16000, kind: mfcc, bands: 24, cepstra: 8, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: letters
own_lexicon: true
phones: [<sil>, α, ε, ι, ο, σ, χ]
states: [3, 3, 3, 3, 3, 3, 3]
search: {gmm_weight: 0.1, network_weight: 0.3, beam: 180.0, max_active: 3000, word_penalty: 0.0,
  shortlist: 100}
checksums: {front_end.mean_spectrum: 2012372187, front_end.band_extension: 2101822221,
  front_end.projection: 447821862, tree.roots: 2074995798, tree.nodes: 1728186304,
  tree.questions: 1348302785, triphones.weights: 3159385001, triphones.means: 3444113605,
  triphones.variances: 2397349584, monophones.weights: 1903511774, monophones.means: 2270669284,
  monophones.variances: 2526714871, background.weights: 1857114715, background.means: 885728244,
  background.variances: 2490105236, network.patterns: 4106873079, network.first: 1118903769,
  network.taps: 3535883262, network.widen: 577188246, network.narrow: 2092566412,
  network.senone_head: 2663761748, network.state_head: 1235391946, statistics.senone_priors: 593496252,
  statistics.state_priors: 2272667194, statistics.bigram: 3486429507, statistics.mean_posteriors: 1194733421,
  triphones.stay: 306507202, monophones.stay: 3950071938, network.templates: 3428732262}
decision:
  threshold: 0.7
  tunings: {}
network: separable
calibrations: [hybrid, gmm]
templates: {enrolled: 10}
