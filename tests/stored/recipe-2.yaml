gmm: {mmi_passes: 3, mmi_boost: 0.2}
network: {sequence: 0.5, teams: 4}
augment: {lowest_snr: -5}
search: {word_penalty: 2, shortlist: 30}
