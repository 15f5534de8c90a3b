title: Every measure on the same trials
about: >
  The bundled model. Every measure is tuned on each task's dev part, over all the options that it reads. The fusion is
  the one that decides in recognition: it was fitted in training, on simulated trials, and is not tuned here.
tasks:
  thousand: {folder: eval/thousand}
  dictionary: {folder: eval/dictionary, lists: 3, hold_out: 0.5}
  names: {folder: eval/names}
  learners: {folder: eval/learners}
measures: {all: {tuned: true}, fusion: {}}
tables:
  - {title: Equal error rate}
  - {title: Right with 5% of unlisted speech let in, metrics: [right_at_5]}
figures:
  - title: One measure from each paper, and the fusion
    kind: det
    rows: [fusion, state_posterior_h1, nbest_entropy, rppcm_pn, sllr_frames_states, target_nontarget_bic, acm2, filler_loop]
  - {title: The fusion's log odds, kind: histogram, rows: [fusion]}
claims:
  - {says: The fusion beats every measure, better: fusion, than: all}
