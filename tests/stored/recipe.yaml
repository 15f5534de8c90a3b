seed: 0
features: {sample_rate: 16000, kind: plp, bands: 40, cepstra: 13, energy: c0, deltas: 2,
  normalization: speech, pitch: false}
units: {kind: null, tonal: false, states: 3, final_states: 5}
gmm: {senones: 77, gaussians: null, tied_mixtures: false, method: viterbi, monophone_passes: 16,
  triphone_passes: 10, lda: 40, variance_floor: 0.02, min_gaussian_frames: 20, min_senone_frames: 100}
network: {width: null, layers: 5, epochs: null, learning_rate: 0.006, weight_decay: 0.05}
augment: {cut: 0.9, tempo: 0.8, warp: 0.8, high_voice: 0.2, reverb: 0.25, noise: 0.55,
  channel: 0.8, telephone: 0.2, mask: 0.5}
search: {gmm_weight: 0.1, network_weight: 0.3, beam: 60.0, max_active: 3000}
calibration:
  speakers: 0.1
  words: []
  trials: 4000
  longest_list: 12000
  threshold: 0.7
