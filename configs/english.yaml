# The bundled model. models/english/README.md has the command.
units:
  kind: english
gmm:
  senones: 1200
  gaussians: 8
  mmi_passes: 26
network:
  width: 176
  layers: 6
  epochs: 36
  learning_rate: 0.008
head:
  copies: 3
  epochs: 6
augment:
  # Only twelve different words are said alone.
  splice: 1
  quiet_word: 0.12
  damage: 0.22
  gate: 0.12
  busy_room: 0.08
search:
  # The GMMs learn in no louder noise than 10 dB. With more weight, they mislead the search below that.
  gmm_weight: 0.03
  network_weight: 0.42
  word_penalty: 3
  shortlist: 50
calibration:
  speakers: 0.07
  words: [bed, happy, eight]
  trials: 20000
