title: Acoustic priors (Mengusoglu and Ris 2005)
about: >
  A hybrid of HMM and network: the bundled model, searched with the network alone. Each set is half right.
  The paper gives curves and no numbers, so only its claims stand beside ours.
systems:
  hybrid: {search: {gmm_weight: 0}}
tasks:
  noise: {folder: eval/thousand, noise_snr: 13, balance: true}
  second best: {folder: eval/thousand, second_best: true, balance: true}
  natural errors: {folder: eval/thousand, balance: true}
measures: {pcm: {}, ppcm: {}, rpcm: {}, rppcm: {}, ecm: {}, pcm_pn: {}, ppcm_pn: {}, rpcm_pn: {}, rppcm_pn: {}, ecm_pn: {}}
tables:
  - {title: The lowest point of each curve, metrics: [least_error, eer]}
figures:
  - {title: "Figure 1: normalized by word", kind: rejection, rows: [pcm, ppcm, rpcm, rppcm, ecm]}
  - {title: "Figure 2: normalized by phone", kind: rejection, rows: [pcm_pn, ppcm_pn, rpcm_pn, rppcm_pn, ecm_pn]}
  - {title: "Figure 3: from score to probability", kind: sigmoid, rows: [rppcm_pn]}
claims:
  - {says: ppcm is best in noise and on natural errors, better: ppcm, than: [pcm, rpcm, rppcm, ecm], tasks: [noise, natural errors]}
  - {says: rppcm is best on unlisted words, better: rppcm, than: [pcm, ppcm, rpcm, ecm], tasks: [second best]}
  - says: Normalizing by phone always helps
    better: [pcm_pn, ppcm_pn, rpcm_pn, rppcm_pn, ecm_pn]
    than: [pcm, ppcm, rpcm, rppcm, ecm]
    pairwise: true
  - {says: Entropy alone fails on unlisted words, better: [pcm, ppcm, rpcm, rppcm], than: ecm, tasks: [second best]}
