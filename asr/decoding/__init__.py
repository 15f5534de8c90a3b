"""One utterance from analysis to verdict: its scores, the candidates, and the evidence about them."""
