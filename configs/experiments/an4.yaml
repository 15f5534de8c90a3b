title: Three measures and a plug-in, on AN4
about: >
  A small GMM-HMM, trained on AN4's own training part with its dictionary. Each list holds half of the test sentences,
  so the other half is unlisted. It shows the method, and has too few speakers to prove much.
plugins: [weakest_phone.py]
systems:
  an4:
    train: [eval/an4/train.jsonl]
    lexicon: eval/an4/lexicon.dict
    engine: gmm
tasks:
  sentences: {folder: eval/an4, words: null, dev: null, lists: 4, hold_out: 0.5}
  in noise: {folder: eval/an4, words: null, dev: null, lists: 4, hold_out: 0.5, noise_snr: 10}
measures:
  acm1: {}
  acm2: {}
  filler_loop: {tuned: true}
  weakest_phone: {}
  together: {fuse: [acm2, weakest_phone]}
figures:
  - {title: DET curves, kind: det, rows: [acm2, filler_loop, weakest_phone, together]}
claims:
  - {says: The weakest phone says more than the mean of all, better: weakest_phone, than: acm2}
