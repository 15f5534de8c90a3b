"""The state graph, Viterbi beam search, alignments and the phone loop."""
