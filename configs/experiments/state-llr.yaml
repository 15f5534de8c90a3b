title: State-level likelihood ratios (Kwon and Kim 2010)
about: >
  39 MFCC features with mean normalization, tied triphones of 7 Gaussians, no network. Three in ten trials are unlisted,
  as in the paper. Its thresholds are absolute log-likelihoods. Each measure may choose every value that the one before
  it may. A grid ends in its option's limits, so nothing lies beyond an edge: a straight line and a step for the slope,
  only the outer or only the middle states for their weight, and never or always for a threshold.
systems:
  mfcc:
    train: [train/read.jsonl, train/words.jsonl, train/noise]
    every: 3
    engine: gmm
    recipe:
      features: {energy: log, normalization: utterance}
      gmm: {senones: 1200, gaussians: 7, lda: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.02}
tasks:
  names: {folder: eval/names}
  dictionary: {folder: eval/dictionary, lists: 2, hold_out: 0.3}
  pieces:
    {words: eval/thousand/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 4, pieces: true, lists: 1, hold_out: 0.3}
measures:
  wllr: {options: {anti: [mean, best], slope: [0.001, 0.1, 0.3, 1, 3, 1000]}, published: {eer: 17.11}}
  sllr:
    options: {anti: [mean, best], slope: [0.001, 0.1, 0.3, 1, 3, 1000], middle_weight: [0.001, 0.3, 1, 3, 1000]}
    published: {eer: 16.25}
  sllr_frames:
    options:
      anti: [mean, best]
      slope: [0.001, 0.1, 0.3, 1, 3, 1000]
      middle_weight: [0.001, 0.3, 1, 3, 1000]
      silence_threshold: [-1000, -90, -80, 1000]
    published: {eer: 15.12}
  sllr_frames_states:
    options:
      anti: [mean, best]
      slope: [0.001, 0.1, 0.3, 1, 3, 1000]
      middle_weight: [0.001, 0.3, 1, 3, 1000]
      silence_threshold: [-1000, -90, -80, 1000]
      short_state: [2, 3]
      state_threshold: [-1000, -115, -100, 1000]
    published: {eer: 14.01}
tables:
  - {title: Table 1, rows: [wllr, sllr, sllr_frames, sllr_frames_states], metrics: [eer, eer_unlisted, eer_misheard]}
figures:
  - {title: DET curves, kind: det, rows: [wllr, sllr, sllr_frames, sllr_frames_states]}
  - {title: The sigmoid's slope, kind: sweep, rows: [wllr, sllr], option: slope}
claims:
  - {says: State ratios beat phone ratios, better: sllr, than: wllr, worth: 0.86}
  - {says: Frame selection helps, better: sllr_frames, than: sllr}
  - {says: State selection helps further, better: sllr_frames_states, than: sllr_frames}
