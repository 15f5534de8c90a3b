title: Entropy-enhanced posteriors (Sun et al. 2010)
about: >
  8 kHz, 12 PLP cepstra with deltas, tied triphones of 8 Gaussians, trained on read sentences alone and searched
  without the network, so every test is mismatched.
systems:
  plp:
    train: [train/read.jsonl]
    every: 2
    recipe:
      features: {sample_rate: 8000, kind: plp, bands: 21, cepstra: 13, energy: none, deltas: 1}
      gmm: {senones: 3500, gaussians: 8, lda: 0}
      network: {width: 64, layers: 2, epochs: 0.2}  # no measure here uses it
      augment: {tempo: 0, warp: 0, high_voice: 0, reverb: 0, noise: 0, channel: 0, telephone: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.02, trials: 400}
tasks:
  commands: {folder: eval/commands}
  neighbours: {folder: eval/neighbours}
  learners: {folder: eval/learners}
  digits8k: {folder: eval/digits8k, dev: null}
measures:
  phone_posterior: {options: {scale: [duration, none]}, published: {eer: 22.4, rejected: 15.78, accuracy: 90.24}}
  nbest_entropy: {options: {scale: [duration, none]}, published: {eer: 19.8}}
  phone_posterior_h1:
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], scale: [duration, none], mean: [geometric, arithmetic]}
    published: {eer: 6.9, rejected: 42.0, accuracy: 90.3}
  phone_posterior_h2:
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], scale: [duration, none], mean: [geometric, arithmetic], domain: linear}
    published: {eer: 6.4, rejected: 52.09, accuracy: 90.05}
  phone +h1, linear:
    measure: phone_posterior_h1
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], scale: [duration, none], domain: linear}
    published: {eer: 7.3}
  phone +h2, log:
    measure: phone_posterior_h2
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], scale: [duration, none]}
    published: {eer: 6.7}
  phone_h1: {published: {eer: 11.5}}
  phone_h1, arithmetic: {measure: phone_h1, options: {mean: arithmetic}, published: {eer: 12}}
  phone_h1, max: {measure: phone_h1, options: {max_approximation: true}, published: {eer: 11.5}}
  phone_h1, arithmetic max: {measure: phone_h1, options: {mean: arithmetic, max_approximation: true}}
  state_posterior: {published: {eer: 13.7, rejected: 45.34, accuracy: 89.77}}
  state_posterior_h1: {options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1]}, published: {rejected: 67.2, accuracy: 90.04}}
  state +h1, max:
    measure: state_posterior_h1
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], max_approximation: true}
    published: {rejected: 61.82, accuracy: 90.33}
  state +h1, by state:
    measure: state_posterior_h1
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], segment: state}
    published: {rejected: 46.52, accuracy: 90.87}
  state +h1, by phone:
    measure: state_posterior_h1
    options: {alpha: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1], segment: phone}
    published: {rejected: 40.79, accuracy: 90.23}
  state_h1: {}
  state_h1, arithmetic: {measure: state_h1, options: {mean: arithmetic}}
  state_h1, max: {measure: state_h1, options: {max_approximation: true}}
  state_h1, by state: {measure: state_h1, options: {segment: state}}
  state_h1, by phone: {measure: state_h1, options: {segment: phone}}
  state_h1, by word: {measure: state_h1, options: {segment: word}}
tables:
  - {title: "Table 2: phone level", rows: [phone_posterior, phone_posterior_h1, phone_posterior_h2], metrics: [rejected, accuracy]}
  - {title: "Table 3: state level", rows: [state_posterior, state_posterior_h1, "state +h1, max"], metrics: [rejected, accuracy]}
  - title: "Table 4: entropy over longer segments"
    rows: [state_posterior, state_posterior_h1, "state +h1, by state", "state +h1, by phone"]
    metrics: [rejected, accuracy]
  - {title: Equal error rates}
figures:
  - title: "Figure 3: the two entropies in the two domains"
    kind: det
    rows: [phone_posterior, nbest_entropy, phone_posterior_h1, "phone +h2, log", "phone +h1, linear", phone_posterior_h2]
  - title: "Figure 4: means and the maximum approximation, phone level"
    kind: det
    rows: [phone_h1, "phone_h1, arithmetic", "phone_h1, max", "phone_h1, arithmetic max"]
  - {title: "Figure 5: the same at state level", kind: det, rows: [state_posterior, state_h1, "state_h1, arithmetic", "state_h1, max"]}
  - {title: "Figure 6: entropy over longer segments", kind: det, rows: [state_h1, "state_h1, by state", "state_h1, by phone", "state_h1, by word"]}
  - {title: The weight of the posterior, kind: sweep, rows: [phone_posterior_h1, phone_posterior_h2, state_posterior_h1]}
  - {title: Scores of right and wrong hypotheses, kind: histogram, rows: [state_posterior_h1]}
claims:
  - {says: Entropy lowers the phone posterior's EER, better: [phone_posterior_h1, phone_posterior_h2], than: phone_posterior}
  - {says: Entropy lowers the state posterior's EER, better: state_posterior_h1, than: state_posterior}
  - {says: Unit entropy beats N-best entropy, better: [phone_posterior_h1, phone_posterior_h2], than: nbest_entropy}
  - says: Entropy rejects more unlisted speech
    better: [phone_posterior_h1, state_posterior_h1]
    than: [phone_posterior, state_posterior]
    pairwise: true
    metric: rejected
  - {says: The state posterior beats the phone posterior, better: state_posterior, than: phone_posterior}
  - {says: Entropy by frame beats entropy by phone or word, better: state_h1, than: ["state_h1, by phone", "state_h1, by word"]}
