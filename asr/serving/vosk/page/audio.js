// Samples from the microphone and from files.

export const FILE_RATE = 16000;

const MICROPHONE_FAULTS = {
  NotAllowedError: "The microphone is blocked. Allow it beside the address bar, and try again. A recording works without it.",
  NotFoundError: "No microphone was found. Plug one in, or choose a recording.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};

// Calls `onChunk` until it is closed, and `onEnd` if the microphone goes away.
export async function openMicrophone(onChunk, onEnd) {
  if (!navigator.mediaDevices) {
    throw new Error("A browser offers the microphone only to pages on localhost or over HTTPS. A recording works here.");
  }
  // Noise suppression is made for ears, and costs a recognizer accuracy.
  const media = await navigator.mediaDevices
    .getUserMedia({ audio: { channelCount: 1, noiseSuppression: false, autoGainControl: false } })
    .catch((fault) => {
      throw new Error(MICROPHONE_FAULTS[fault.name] ?? `The microphone could not be opened: ${fault.message}`);
    });
  const context = new AudioContext();
  await context.audioWorklet.addModule("capture.js");
  const capture = new AudioWorkletNode(context, "capture", { channelCount: 1, channelCountMode: "explicit" });
  capture.port.onmessage = ({ data }) => onChunk(data);
  context.createMediaStreamSource(media).connect(capture).connect(context.destination);
  media.getAudioTracks()[0].onended = onEnd;
  return {
    rate: context.sampleRate,
    close() {
      capture.port.onmessage = null;
      media.getTracks().forEach((track) => track.stop());
      context.close();
    },
  };
}

// The mean of the channels, at FILE_RATE.
export async function readRecording(blob, name) {
  const decoder = new OfflineAudioContext(1, 1, FILE_RATE);
  const sound = await decoder.decodeAudioData(await blob.arrayBuffer()).catch(() => {
    throw new Error(`${name} is not a recording that this browser can read.`);
  });
  const mixed = new Float32Array(sound.length);
  for (let channel = 0; channel < sound.numberOfChannels; channel++) {
    sound.getChannelData(channel).forEach((sample, at) => (mixed[at] += sample / sound.numberOfChannels));
  }
  return mixed;
}

export function decibels(samples) {
  const power = samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length;
  return 10 * Math.log10(power + 1e-10);
}
