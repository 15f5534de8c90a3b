title: Acoustic priors (Mengusoglu and Ris 2005)
about: >
  A hybrid of HMM and a small network, searched with the network alone. It is trained on clean speech, so that noise is
  a mismatch, as in the paper. Each of the first sets is half right. The last two hold errors of both causes: listed
  speech misheard in noise, and clean unlisted speech. The paper gives curves and no numbers.
systems:
  clean:
    train: [train/read.jsonl, train/words.jsonl]
    every: 2
    recipe:
      gmm: {senones: 600, gaussians: 4}
      network: {width: 96, layers: 4, epochs: 3, sequence: 0}
      augment: {reverb: 0, noise: 0, telephone: 0, mask: 0}
      search: {gmm_weight: 0, network_weight: 0.4}
      calibration: {speakers: 0.02}
  bundled: {}
tasks:
  noise, words: {folder: eval/dictionary, lists: 1, noise_snr: 13, balance: true}
  noise, pieces:
    {words: eval/thousand/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 3, pieces: true, lists: 1, noise_snr: 13, balance: true}
  second best, words: {folder: eval/dictionary, lists: 1, second_best: true, balance: true}
  second best, pieces:
    {words: eval/thousand/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 3, pieces: true, lists: 1, second_best: true, balance: true}
  natural, words: {folder: eval/dictionary, lists: 1, balance: true}
  natural, commands: {folder: eval/thousand, balance: true}
  natural, pieces:
    {words: eval/thousand/words.txt, test: train/read.jsonl, dev: null, speakers: 0.3, every: 3, pieces: true, lists: 1, balance: true}
  causes: {folder: eval/dictionary, lists: 3, hold_out: 0.4, noise_snr: 13, clean_unlisted: true}
  causes, bundled model: {folder: eval/dictionary, system: bundled, lists: 3, hold_out: 0.4, noise_snr: 13, clean_unlisted: true}
measures:
  {pcm: {}, ppcm: {}, rpcm: {}, rppcm: {}, ecm: {}, pcm_pn: {}, ppcm_pn: {}, rpcm_pn: {}, rppcm_pn: {}, ecm_pn: {}, chance: {}}
tables:
  - {title: The lowest point of each curve, metrics: [least_error, eer]}
  - {title: Telling unlisted speech from speech misheard in noise, rows: [ecm, pcm, rpcm], metrics: [eer_cause]}
figures:
  - {title: "Figure 1: normalized by word", kind: rejection, rows: [pcm, ppcm, rpcm, rppcm, ecm]}
  - {title: "Figure 2: normalized by phone", kind: rejection, rows: [pcm_pn, ppcm_pn, rpcm_pn, rppcm_pn, ecm_pn]}
  - {title: "Figure 3: from score to probability", kind: sigmoid, rows: [rppcm_pn]}
claims:
  - says: ppcm is best in added noise
    better: ppcm
    than: [pcm, rpcm, rppcm, ecm]
    tasks: ["noise, words", "noise, pieces"]
  - says: ppcm is best on natural errors
    better: ppcm
    than: [pcm, rpcm, rppcm, ecm]
    tasks: ["natural, words", "natural, commands", "natural, pieces"]
  - says: rpcm is strong on unlisted words, where it beats pcm
    better: rpcm
    than: pcm
    tasks: ["second best, words", "second best, pieces"]
  - says: rpcm is weak under a mismatch, where pcm beats it
    better: pcm
    than: rpcm
    tasks: ["noise, words", "noise, pieces"]
  - says: rppcm is best on unlisted words
    better: rppcm
    than: [pcm, ppcm, rpcm, ecm]
    tasks: ["second best, words", "second best, pieces"]
  - says: Normalizing by phone always helps
    better: [pcm_pn, ppcm_pn, rpcm_pn, rppcm_pn, ecm_pn]
    than: [pcm, ppcm, rpcm, rppcm, ecm]
    pairwise: true
    tasks: ["noise, words", "noise, pieces", "second best, words", "second best, pieces", "natural, words", "natural, commands", "natural, pieces"]
  - says: Entropy alone fails on unlisted words
    better: [pcm, ppcm, rpcm, rppcm]
    than: ecm
    tasks: ["second best, words", "second best, pieces"]
  - says: Entropy tells noise from an unlisted word
    better: ecm
    than: chance
    metric: eer_cause
    tasks: [causes, "causes, bundled model"]
