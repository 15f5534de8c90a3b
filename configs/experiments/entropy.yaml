title: Entropy-enhanced posteriors (Sun et al. 2010)
about: >
  8 kHz, 12 PLP cepstra with deltas, tied triphones of 8 Gaussians, no network. It is trained on read sentences alone,
  so all tasks but the clean pieces are mismatched. The paper does not say whether a phone's log-likelihood is divided by its
  duration. Its baseline looks unscaled, so plain rows are, and "by duration" rows show the other reading. "Best"
  rows go beyond the paper: dev chooses between those readings, the domain, the mean, and a scale on the log-likelihoods.
systems:
  plp:
    train: [train/read.jsonl]
    every: 2
    engine: gmm
    recipe:
      features: {sample_rate: 8000, kind: plp, bands: 21, cepstra: 13, energy: none, deltas: 1}
      gmm: {senones: 3500, gaussians: 8, lda: 0}
      augment: {tempo: 0, warp: 0, high_voice: 0, reverb: 0, noise: 0, channel: 0, telephone: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {speakers: 0.02}
tasks:
  commands: {folder: eval/commands}
  dictionary: {folder: eval/dictionary, lists: 2, hold_out: 0.6}
  pieces:
    {words: eval/commands/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 6, pieces: true, lists: 1, hold_out: 0.6}
  pieces in noise:
    {words: eval/commands/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 6, pieces: true, lists: 1, hold_out: 0.6, noise_snr: 20}
measures:
  phone_posterior: {options: {scale: none}, published: {eer: 22.4, rejected: 15.78, accuracy: 90.24}}
  phone_posterior, by duration: {measure: phone_posterior}
  phone_posterior, best: {measure: phone_posterior, tuned: true}
  nbest_entropy: {options: {scale: none}, published: {eer: 19.8}}
  nbest_entropy, by duration: {measure: nbest_entropy}
  nbest_entropy, best: {measure: nbest_entropy, tuned: true}
  phone_posterior_h1:
    options: {scale: none, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
    published: {eer: 6.9}
  phone_posterior_h2:
    options: {scale: none, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], domain: linear}
    published: {eer: 6.4}
  phone +h1, linear:
    measure: phone_posterior_h1
    options: {scale: none, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], domain: linear}
    published: {eer: 7.3}
  phone +h2, log:
    measure: phone_posterior_h2
    options: {scale: none, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
    published: {eer: 6.7}
  phone +h1, by duration:
    measure: phone_posterior_h1
    options: {alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
  phone +h1, best: {measure: phone_posterior_h1, tuned: true}
  phone +h2, best: {measure: phone_posterior_h2, tuned: true}
  # Table 2's own setting: the maximum approximation and the arithmetic mean.
  table 2 posterior:
    measure: phone_posterior
    options: {scale: none, max_approximation: true, mean: arithmetic}
    published: {rejected: 15.78, accuracy: 90.24}
  table 2 +h1:
    measure: phone_posterior_h1
    options: {scale: none, max_approximation: true, mean: arithmetic, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
    published: {rejected: 42.0, accuracy: 90.3}
  table 2 +h2:
    measure: phone_posterior_h2
    options:
      {scale: none, max_approximation: true, mean: arithmetic, alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], domain: linear}
    published: {rejected: 52.09, accuracy: 90.05}
  phone_h1: {options: {scale: none}, published: {eer: 11.5}}
  phone_h1, arithmetic: {measure: phone_h1, options: {scale: none, mean: arithmetic}, published: {eer: 12}}
  phone_h1, max: {measure: phone_h1, options: {scale: none, max_approximation: true}, published: {eer: 11.5}}
  phone_h1, by duration: {measure: phone_h1}
  state_posterior: {published: {eer: 13.7, rejected: 45.34, accuracy: 89.77}}
  state_posterior_h1:
    options: {alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1]}
    published: {rejected: 67.2, accuracy: 90.04}
  state_posterior, best: {measure: state_posterior, tuned: true}
  state +h1, best: {measure: state_posterior_h1, tuned: true}
  state +h2, best: {measure: state_posterior_h2, tuned: true}
  state +h1, max:
    measure: state_posterior_h1
    options: {alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], max_approximation: true}
    published: {rejected: 61.82, accuracy: 90.33}
  state +h1, by state:
    measure: state_posterior_h1
    options: {alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], segment: state, scale: none}
    published: {rejected: 46.52, accuracy: 90.87}
  state +h1, by phone:
    measure: state_posterior_h1
    options: {alpha: [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1], segment: phone, scale: none}
    published: {rejected: 40.79, accuracy: 90.23}
  state_h1: {}
  state_h1, arithmetic: {measure: state_h1, options: {mean: arithmetic}}
  state_h1, max: {measure: state_h1, options: {max_approximation: true}}
  state_h1, by state: {measure: state_h1, options: {segment: state, scale: none}}
  state_h1, by phone: {measure: state_h1, options: {segment: phone, scale: none}}
  state_h1, by word: {measure: state_h1, options: {segment: word, scale: none}}
tables:
  - {title: "Table 2: phone level", rows: [table 2 posterior, table 2 +h1, table 2 +h2], metrics: [rejected, accuracy]}
  - {title: "Table 3: state level", rows: [state_posterior, state_posterior_h1, "state +h1, max"], metrics: [rejected, accuracy]}
  - title: "Table 4: entropy over longer segments"
    rows: [state_posterior, state_posterior_h1, "state +h1, by state", "state +h1, by phone"]
    metrics: [rejected, accuracy]
  - {title: "Against unlisted speech, as about 95% of the paper's errors are", metrics: [eer_unlisted]}
  - title: Against misrecognitions, and against all errors
    rows: [phone_posterior, "phone_posterior, by duration", phone_posterior_h1, phone_posterior_h2, state_posterior, state_posterior_h1]
    metrics: [eer_misheard, eer]
figures:
  - title: "Figure 3: the two entropies in the two domains"
    kind: det
    rows: [phone_posterior, nbest_entropy, phone_posterior_h1, "phone +h2, log", "phone +h1, linear", phone_posterior_h2]
  - {title: "Figure 4: means and the maximum approximation, phone level", kind: det, rows: [phone_h1, "phone_h1, arithmetic", "phone_h1, max"]}
  - {title: "Figure 5: the same at state level", kind: det, rows: [state_posterior, state_h1, "state_h1, arithmetic", "state_h1, max"]}
  - {title: "Figure 6: entropy over longer segments", kind: det, rows: [state_h1, "state_h1, by state", "state_h1, by phone", "state_h1, by word"]}
  - {title: The weight of the posterior, kind: sweep, rows: [phone_posterior_h1, phone_posterior_h2, state_posterior_h1]}
# Where the paper gives a gain of more than five points, a fifth of it is worth having.
claims:
  - {says: Entropy improves the phone posterior, better: phone_posterior_h1, than: phone_posterior, metric: eer_unlisted, worth: 3}
  - says: Entropy improves the phone posterior, each at its best
    better: ["phone +h1, best"]
    than: ["phone_posterior, best"]
    metric: eer_unlisted
    worth: 3
  - {says: Entropy improves the state posterior, better: state_posterior_h1, than: state_posterior, metric: eer_unlisted}
  - says: Entropy helps where training and test match
    better: [phone_posterior_h1, state_posterior_h1]
    than: [phone_posterior, state_posterior]
    pairwise: true
    metric: eer_unlisted
    tasks: [pieces]
    worth: 3
  - says: Entropy helps under a mismatch
    better: [phone_posterior_h1, state_posterior_h1]
    than: [phone_posterior, state_posterior]
    pairwise: true
    metric: eer_unlisted
    tasks: [commands, dictionary, pieces in noise]
    worth: 3
  - says: Entropy rejects more unlisted speech
    better: [table 2 +h1, state_posterior_h1]
    than: [table 2 posterior, state_posterior]
    pairwise: true
    metric: rejected
    worth: 5
  - says: Unit entropy beats N-best entropy, each at its best
    better: ["phone +h1, best"]
    than: ["nbest_entropy, best"]
    metric: eer_unlisted
    worth: 2.5
  - says: The second form of entropy beats the first, each at its best
    better: ["phone +h2, best", "state +h2, best"]
    than: ["phone +h1, best", "state +h1, best"]
    pairwise: true
    metric: eer_unlisted
  - says: At the phone level, the maximum does as well as the sum
    better: ["phone_h1, max"]
    than: phone_h1
    metric: eer_unlisted
    within: 1
  - says: At the phone level, the arithmetic mean does as well as the geometric
    better: ["phone_h1, arithmetic"]
    than: phone_h1
    metric: eer_unlisted
    within: 1
  - {says: "At the state level, the sum beats the maximum", better: state_h1, than: ["state_h1, max"], metric: eer_unlisted}
  - says: At the state level, the geometric mean beats the arithmetic
    better: state_h1
    than: ["state_h1, arithmetic"]
    metric: eer_unlisted
  - {says: The state posterior beats the phone posterior, better: state_posterior, than: phone_posterior, metric: eer_unlisted, worth: 1.7}
  - says: The state level beats the phone level with entropy, each at its best
    better: ["state +h1, best"]
    than: ["phone +h1, best"]
    metric: eer_unlisted
    worth: 1.7
  - says: Entropy by state does as well as entropy by frame
    better: ["state_h1, by state"]
    than: state_h1
    metric: eer_unlisted
    within: 1
  - says: Entropy by frame beats entropy by phone or word
    better: state_h1
    than: ["state_h1, by phone", "state_h1, by word"]
    metric: eer_unlisted
