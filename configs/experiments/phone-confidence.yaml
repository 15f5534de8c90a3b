title: Phone posteriors with priors (Rivlin et al. 1996)
about: >
  Phonetically tied mixtures, searched without the network, with lists of 12,000 entries.
  The paper gives one figure and no numbers, so only its claims stand beside ours.
systems:
  tied:
    train: [train/read.jsonl, train/words.jsonl, train/noise]
    every: 3
    recipe:
      gmm: {senones: 600, gaussians: 32, tied_mixtures: true, lda: 0}
      network: {width: 64, layers: 2, epochs: 0.2}  # no measure here uses it
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.03, trials: 400}
tasks:
  names: {folder: eval/names}
  learners: {folder: eval/learners}
measures: {acm1: {}, acm2: {}, filler_loop: {}}
tables:
  - {title: Accuracy at two rates of false acceptance, metrics: [right_at_30, right_at_5, eer]}
figures:
  - {title: "Figure 1: accuracy against false acceptance", kind: accuracy, rows: [filler_loop, acm2, acm1]}
claims:
  - {says: Weighing phones equally beats weighing frames equally, better: acm2, than: acm1}
  - {says: Above 22% false acceptance acm2 is level with the filler loop, better: acm2, than: filler_loop, metric: right_at_30, within: 3}
  - {says: At low false acceptance the filler loop is best, better: filler_loop, than: [acm1, acm2], metric: right_at_5}
