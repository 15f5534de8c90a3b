title: A tiny experiment
about: Four scores on a few clips of synthetic speech, with the bundled model. It shows the method, and proves nothing.
data: ../../data/demo
tasks:
  clean: {}
  noisy: {noise_snr: 5}
measures:
  acm1: {}
  acm2: {}
  state_posterior_h1: {options: {alpha: [0, 0.25, 0.5, 0.75, 1]}}
  fusion: {}
figures:
  - {title: ROC curves, kind: roc, rows: [acm1, acm2, state_posterior_h1, fusion]}
  - {title: The weight of the posterior, kind: sweep, rows: [state_posterior_h1], option: alpha}
claims:
  - {says: Weighing phones equally beats weighing frames equally, better: acm2, than: acm1}
