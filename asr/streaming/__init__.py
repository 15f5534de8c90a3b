"""Live audio: finding utterances in a stream, and judging each as it ends."""
