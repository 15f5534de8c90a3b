title: Every measure on the same trials
about: The bundled model, every measure with its default options, and the fusion that decides in recognition.
tasks:
  thousand: {folder: eval/thousand}
  dictionary: {folder: eval/dictionary, lists: 3, hold_out: 0.5}
  names: {folder: eval/names}
  learners: {folder: eval/learners}
measures: {all: {}, fusion: {}}
tables:
  - {title: Equal error rate}
  - {title: Right with 5% of unlisted speech let in, metrics: [right_at_5]}
figures:
  - title: One measure from each paper, and the fusion
    kind: det
    rows: [fusion, state_posterior_h1, rppcm_pn, sllr_frames_states, target_nontarget_bic, acm2, filler_loop]
  - {title: The fusion's log odds, kind: histogram, rows: [fusion]}
claims:
  - says: The fusion beats each paper's best measure
    better: fusion
    than: [state_posterior_h1, rppcm_pn, sllr_frames_states, target_nontarget_bic, acm2]
