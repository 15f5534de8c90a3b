title: Target and non-target regions
about: >
  Mandarin with 39 MFCC and 4 pitch features, tonal initials and finals of 3 and 5 states and up to 12 Gaussians; and
  English with the bundled GMMs. Neither has a network. False accepts count misrecognized and unlisted words, and false
  rejects count right ones, as in the paper's eq. 9 and 10. The paper's method is for speech that silence absorbed, so
  the constructed tasks join a second recording to a listed one. The null model is the recognizer's own silence HMM, as
  in the paper; one row has a separate mixture in its place.
systems:
  tonal:
    train: [eval/mandarin/train.jsonl]
    lexicon: eval/mandarin/lexicon.dict
    engine: gmm
    recipe:
      features: {energy: log, pitch: true}
      units: {tonal: true, states: 3, final_states: 5}
      gmm: {gaussians: 12, lda: 0}
      search: {gmm_weight: 1, network_weight: 0, beam: 300, max_active: 6000}
  english: {engine: gmm}
tasks:
  mandarin: {folder: eval/mandarin, dev: null, system: tonal, lists: 3, hold_out: 0.5}
  names: {folder: eval/names, system: english}
  commands: {folder: eval/neighbours, system: english}
  dictionary: {folder: eval/dictionary, system: english, lists: 6, hold_out: 0.5}
  learners: {folder: eval/learners, system: english, lists: 3, hold_out: 0.5}
  mandarin, constructed: {folder: eval/mandarin, dev: null, system: tonal, beside: true}
  commands, constructed: {folder: eval/commands, system: english, beside: true}
  dictionary, constructed: {folder: eval/dictionary, system: english, lists: 1, beside: true}
measures:
  target_llr: {published: {eer: 16.84}}
  nontarget_llr: {options: {null_model: hmm}, published: {eer: 35.22}}
  nontarget_bic: {options: {null_model: hmm, bic_threshold: [-1000, -100, 0, 100, 200, 400, 800, 100000]}, published: {eer: 25.75}}
  target_nontarget:
    options: {null_model: hmm, target_weight: [0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1], limit: [null, 0, 3, 10]}
    published: {eer: 15.8}
  target_nontarget_bic:
    options:
      {null_model: hmm, target_weight: [0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1], limit: [null, 0, 3, 10], bic_threshold: [-1000, 0, 200, 100000]}
    published: {eer: 13.37}
  target_nontarget_bic, mixture:
    measure: target_nontarget_bic
    options: {target_weight: [0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1], limit: [null, 0, 3, 10], bic_threshold: [-1000, 0, 200, 100000]}
tables:
  - {title: "Table 2: the non-target region alone", rows: [target_llr, nontarget_llr, nontarget_bic]}
  - {title: "Table 3: both regions", rows: [target_llr, target_nontarget, target_nontarget_bic, "target_nontarget_bic, mixture"]}
figures:
  - {title: "Figure 2: DET curves", kind: det, rows: [target_llr, target_nontarget, target_nontarget_bic]}
  - {title: The weight of the target region, kind: sweep, rows: [target_nontarget, target_nontarget_bic], option: target_weight}
claims:
  - says: The target region beats the non-target region
    better: target_llr
    than: [nontarget_llr, nontarget_bic]
    tasks: [mandarin, names, commands, dictionary, learners]
    worth: 1.8
  - {says: BIC improves the non-target region, better: nontarget_bic, than: nontarget_llr, tasks: [mandarin, names, commands, dictionary, learners], worth: 1.9}
  - {says: Adding the non-target region helps, better: target_nontarget, than: target_llr, tasks: [mandarin, names, commands, dictionary, learners]}
  - {says: Adding it with BIC helps further, better: target_nontarget_bic, than: target_nontarget, tasks: [mandarin, names, commands, dictionary, learners]}
  - says: "Constructed: adding the non-target region helps"
    better: target_nontarget
    than: target_llr
    tasks: ["mandarin, constructed", "commands, constructed", "dictionary, constructed"]
  - says: "Constructed: adding it with BIC helps further"
    better: target_nontarget_bic
    than: target_nontarget
    tasks: ["mandarin, constructed", "commands, constructed", "dictionary, constructed"]
  - {says: The silence HMM is a better null model than a separate mixture, better: target_nontarget_bic, than: ["target_nontarget_bic, mixture"]}
