title: A tiny experiment
tasks:
  clean: {folder: ., words: words.txt, dev: dev.jsonl, test: test.jsonl, system: null,
    noise_snr: null, second_best: false, hold_out: 0.0, balance: false}
  noisy: {folder: ., words: words.txt, dev: dev.jsonl, test: test.jsonl, system: null,
    noise_snr: 5.0, second_best: false, hold_out: 0.0, balance: false}
measures:
  acm1:
    measure: null
    options: {}
    published: {}
  acm2:
    measure: null
    options: {}
    published: {}
  state_posterior_h1:
    measure: null
    options:
      alpha: ['0', '0.25', '0.5', '0.75', '1']
    published: {}
  fusion:
    measure: null
    options: {}
    published: {}
about: Four scores on a few clips of synthetic speech, with the bundled model. It
  shows the method, and proves nothing.
data: .
seed: 0
systems:
  bundled:
    train: []
    every: 1
    recipe:
      seed: 0
      features: null
      units: {kind: null, tonal: false, states: 3, final_states: 5}
      gmm: {senones: null, gaussians: null, tied_mixtures: false, method: viterbi,
        monophone_passes: 16, triphone_passes: 10, lda: 40, variance_floor: 0.02,
        min_gaussian_frames: 20, min_senone_frames: 100}
      network: {width: null, layers: 5, epochs: null, learning_rate: 0.006, weight_decay: 0.05}
      augment: {cut: 0.9, tempo: 0.8, warp: 0.8, high_voice: 0.2, reverb: 0.25, noise: 0.55,
        channel: 0.8, telephone: 0.2, mask: 0.5}
      search: {gmm_weight: 0.1, network_weight: 0.3, beam: 60.0, max_active: 3000}
      calibration:
        speakers: 0.1
        words: []
        trials: 4000
        longest_list: 12000
        threshold: 0.7
    lexicon: null
    model: null
    search: null
tables:
- title: All measures
  rows: []
  metrics: [eer]
figures:
- title: ROC curves
  kind: roc
  rows: [acm1, acm2, state_posterior_h1, fusion]
  option: alpha
- title: The weight of the posterior
  kind: sweep
  rows: [state_posterior_h1]
  option: alpha
claims:
- says: Weighing phones equally beats weighing frames equally
  better: [acm2]
  than: [acm1]
  pairwise: false
  metric: eer
  within: 0.0
  tasks: []
