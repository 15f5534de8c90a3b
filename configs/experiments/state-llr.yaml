title: State-level likelihood ratios (Kwon and Kim 2010)
about: 39 MFCC features with mean normalization, tied triphones of 7 Gaussians, searched without the network.
systems:
  mfcc:
    train: [train/read.jsonl, train/words.jsonl, train/noise]
    every: 3
    recipe:
      features: {energy: log, normalization: utterance}
      gmm: {senones: 1200, gaussians: 7, lda: 0}
      network: {width: 64, layers: 2, epochs: 0.2}  # no measure here uses it
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.03, trials: 400}
tasks:
  names: {folder: eval/names}
  thousand: {folder: eval/thousand}
measures:
  wllr: {options: {anti: [mean, best], slope: [0.25, 0.5, 1]}, published: {eer: 17.11}}
  sllr: {options: {anti: [mean, best], slope: [0.25, 0.5, 1], middle_weight: [1, 2]}, published: {eer: 16.25}}
  sllr_frames:
    options: {anti: [mean, best], slope: [0.25, 0.5, 1], middle_weight: [1, 2], silence_quantile: [0.5, 0.8]}
    published: {eer: 15.12}
  sllr_frames_states:
    options: {anti: [mean, best], slope: [0.25, 0.5, 1], silence_quantile: [0.5, 0.8], state_quantile: [0.05, 0.25]}
    published: {eer: 14.01}
tables:
  - {title: Table 1, rows: [wllr, sllr, sllr_frames, sllr_frames_states]}
figures:
  - {title: DET curves, kind: det, rows: [wllr, sllr, sllr_frames, sllr_frames_states]}
  - {title: The sigmoid's slope, kind: sweep, rows: [wllr, sllr], option: slope}
claims:
  - {says: State ratios beat phone ratios, better: sllr, than: wllr}
  - {says: Frame selection helps, better: sllr_frames, than: sllr}
  - {says: State selection helps further, better: sllr_frames_states, than: sllr_frames}
