title: The keys that came with format 2
systems:
  plain: {engine: gmm}
tasks:
  cut: {lists: 2, hold_out: 0.3, speakers: 0.5, every: 3, pieces: true, noise_snr: 13, clean_unlisted: true}
  joined: {beside: true}
measures: {ecm: {}, chance: {}}
tables:
  - {title: By kind of error, metrics: [eer_unlisted, eer_misheard, eer_cause]}
claims:
  - {says: Entropy beats chance, better: ecm, than: chance, worth: 2.5}
