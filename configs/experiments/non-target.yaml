title: Target and non-target regions
about: >
  Mandarin with 39 MFCC and 4 pitch features, tonal initials and finals of 3 and 5 states and up to 12 Gaussians,
  searched without the network; and two English tasks with the bundled model. False accepts count misrecognized and
  unlisted words, and false rejects count right ones, as in the paper's eq. 9 and 10.
systems:
  tonal:
    train: [eval/mandarin/train.jsonl]
    lexicon: eval/mandarin/lexicon.dict
    recipe:
      features: {energy: log, pitch: true}
      units: {tonal: true, states: 3, final_states: 5}
      gmm: {gaussians: 12, lda: 0}
      network: {width: 64, layers: 2, epochs: 3}  # no measure here uses it
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
      calibration: {trials: 400}
  english: {}
tasks:
  mandarin: {folder: eval/mandarin, dev: null, system: tonal}
  names: {folder: eval/names, system: english}
  learners: {folder: eval/learners, system: english}
measures:
  target_llr: {published: {eer: 16.84}}
  nontarget_llr: {published: {eer: 35.22}}
  nontarget_bic: {options: {bic_penalty: [0.5, 1, 2]}, published: {eer: 25.75}}
  target_nontarget:
    options: {target_weight: [0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1], limit: [null, 0, 2, 5, 10]}
    published: {eer: 15.8}
  target_nontarget_bic:
    options: {target_weight: [0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1], limit: [null, 0, 2, 5, 10], bic_penalty: [0.5, 1, 2]}
    published: {eer: 13.37}
tables:
  - {title: "Table 2: the non-target region alone", rows: [target_llr, nontarget_llr, nontarget_bic]}
  - {title: "Table 3: both regions", rows: [target_llr, target_nontarget, target_nontarget_bic]}
figures:
  - {title: "Figure 2: DET curves", kind: det, rows: [target_llr, target_nontarget, target_nontarget_bic]}
  - {title: The weight of the target region, kind: sweep, rows: [target_nontarget, target_nontarget_bic], option: target_weight}
claims:
  - {says: The target region beats the non-target region, better: target_llr, than: [nontarget_llr, nontarget_bic]}
  - {says: BIC improves the non-target region, better: nontarget_bic, than: nontarget_llr}
  - {says: Adding the non-target region helps, better: target_nontarget, than: target_llr}
  - {says: Adding it with BIC helps further, better: target_nontarget_bic, than: target_nontarget}
