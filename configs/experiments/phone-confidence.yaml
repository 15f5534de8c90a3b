title: Phone posteriors with priors (Rivlin et al. 1996)
about: >
  Phonetically tied mixtures, whose monophones share their triphones' Gaussians; no network; lists of about 12,000
  entries. The filler competes with the hypothesis, and its weight is swept. The paper's test set also has entries with
  more speech beside them, as the constructed task does. It used the telephone band, as the tasks at 8 kHz do, and
  gives one figure and no numbers.
systems:
  tied:
    train: [train/read.jsonl, train/words.jsonl, train/noise]
    every: 3
    engine: gmm
    recipe:
      gmm: {senones: 600, gaussians: 32, tied_mixtures: true, lda: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.02}
  telephone:
    train: [train/read.jsonl, train/words.jsonl, train/noise]
    every: 3
    engine: gmm
    recipe:
      features: {sample_rate: 8000, bands: 30}
      gmm: {senones: 600, gaussians: 32, tied_mixtures: true, lda: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.02}
tasks:
  names: {folder: eval/names}
  learners: {folder: eval/learners}
  pieces:
    {words: eval/names/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 3, pieces: true, lists: 1, hold_out: 0.33}
  names, constructed: {folder: eval/names, beside: true}
  names, 8 kHz: {folder: eval/names, system: telephone}
  learners, 8 kHz: {folder: eval/learners, system: telephone}
  pieces, 8 kHz:
    {words: eval/names/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 3, pieces: true, lists: 1, hold_out: 0.33, system: telephone}
  names, constructed, 8 kHz: {folder: eval/names, beside: true, system: telephone}
measures: {acm1: {}, acm2: {}, filler_loop: {options: {filler_weight: [once, frame]}}}
tables:
  - {title: Accuracy at two rates of false acceptance, metrics: [right_at_30, right_at_5, eer]}
figures:
  - {title: "Figure 1: accuracy against false acceptance", kind: accuracy, rows: [filler_loop, acm2, acm1]}
claims:
  - says: Weighing phones equally beats weighing frames equally
    better: acm2
    than: acm1
    tasks: [names, learners, pieces, "names, constructed"]
  - says: Above 22% false acceptance acm2 is level with the filler loop
    better: acm2
    than: filler_loop
    metric: right_at_30
    within: 3
    tasks: [names, learners, pieces, "names, constructed"]
  - says: At low false acceptance the filler loop is best
    better: filler_loop
    than: [acm1, acm2]
    metric: right_at_5
    tasks: [names, learners, pieces, "names, constructed"]
  - says: "At 8 kHz: weighing phones equally beats weighing frames equally"
    better: acm2
    than: acm1
    tasks: ["names, 8 kHz", "learners, 8 kHz", "pieces, 8 kHz", "names, constructed, 8 kHz"]
  - says: "At 8 kHz: above 22% false acceptance acm2 is level with the filler loop"
    better: acm2
    than: filler_loop
    metric: right_at_30
    within: 3
    tasks: ["names, 8 kHz", "learners, 8 kHz", "pieces, 8 kHz", "names, constructed, 8 kHz"]
  - says: "At 8 kHz: at low false acceptance the filler loop is best"
    better: filler_loop
    than: [acm1, acm2]
    metric: right_at_5
    tasks: ["names, 8 kHz", "learners, 8 kHz", "pieces, 8 kHz", "names, constructed, 8 kHz"]
