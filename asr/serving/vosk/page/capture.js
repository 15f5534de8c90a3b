// Runs in the audio thread, and passes the microphone's samples on, a tenth of a second at a time.

registerProcessor("capture", class extends AudioWorkletProcessor {
  chunk = new Float32Array(Math.round(sampleRate / 10));
  filled = 0;

  process([[samples = []]]) {
    for (const sample of samples) {
      this.chunk[this.filled++] = sample;
      if (this.filled === this.chunk.length) {
        this.port.postMessage(this.chunk.slice());
        this.filled = 0;
      }
    }
    return true;
  }
});
