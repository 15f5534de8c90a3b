# For tonal languages such as Mandarin. The lexicon spells each syllable as an initial and a final with its tone digit.
features:
  pitch: true
units:
  tonal: true
  states: 3
  final_states: 5
