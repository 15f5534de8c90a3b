// The controls.

import { FILE_RATE, decibels, openMicrophone, readRecording } from "./audio.js";
import { Call } from "./call.js";
import { setThreshold, showResult } from "./results.js";

const FILE_CHUNK = FILE_RATE / 4;
const TYPING_PAUSE_MS = 700;
const find = (selector) => document.querySelector(selector);
let microphone = null;
let liveCall = null;
let isOpening = false;
let typingTimer = null;

function source() {
  return find("[name=source]:checked").value;
}

function config(rate) {
  const grammar = find("#grammar").value;
  const sentences = {
    own: {},
    list: { list: find("#list").value.split("\n").filter((line) => line.trim()) },
    builtin: { grammar: `builtin:${find("#builtin").value}` },
    grammar: { grammar: grammar.trim() },
  }[source()];
  if (sentences.list?.length === 0 || sentences.grammar === "") {
    throw new Error("Type something to listen for first.");
  }
  return { sample_rate: rate, guesses: true, ...sentences };
}

function showReply(reply) {
  find("#guess").textContent = reply.guess ? `${reply.guess} …` : "";
  const isResult = "text" in reply && reply.reason !== "no_speech";
  if (isResult) {
    showResult(reply);
  }
  return isResult;
}

function showStatus(text) {
  find("#status").textContent = text;
  find("#problem").hidden = true;
}

function showProblem(fault) {
  find("#status").textContent = find("#guess").textContent = "";
  find("#problem").textContent = fault.message;
  find("#problem").hidden = false;
}

function showListening(isListening) {
  find("#listen").textContent = isListening ? "Stop listening" : "Start listening";
  find("#listen").classList.toggle("on", isListening);
  find("#level").hidden = !isListening;
}

async function startListening() {
  showStatus("Waiting for the microphone …");
  isOpening = true;
  try {
    microphone = await openMicrophone(hear, () => fail(new Error("The microphone was disconnected.")));
    showListening(true);
    callAgain();
  } catch (fault) {
    showProblem(fault);
  }
  isOpening = false;
}

function stopListening() {
  microphone?.close();
  microphone = null;
  hangUp();
  showListening(false);
  showStatus("Not listening.");
}

function fail(fault) {
  stopListening();
  showProblem(fault);
}

function hangUp() {
  liveCall?.end().catch(() => {}); // its fault, if it has one, has been shown
  liveCall = null;
}

// A call has one list, so each change needs another.
function callAgain() {
  if (!microphone) {
    return;
  }
  hangUp();
  try {
    liveCall = new Call(config(microphone.rate), showReply);
    showStatus("Listening. Say one of them, or something else.");
  } catch (fault) {
    fail(fault);
  }
}

function hear(samples) {
  const call = liveCall;
  find("#level").value = decibels(samples);
  call?.send(samples).catch((fault) => call === liveCall && fail(fault));
}

async function recognize(blob, name) {
  showStatus(`Hearing ${name} …`);
  try {
    const samples = await readRecording(blob, name);
    let results = 0;
    const call = new Call(config(FILE_RATE), (reply) => (results += showReply(reply)));
    for (let at = 0; at < samples.length; at += FILE_CHUNK) {
      await call.send(samples.subarray(at, at + FILE_CHUNK));
    }
    await call.end();
    showStatus(results ? `Heard ${name}.` : `There is no speech in ${name}.`);
  } catch (fault) {
    showProblem(fault);
  }
}

async function recognizeFiles(files) {
  for (const file of [...files]) {
    await recognize(file, file.name);
  }
}

async function recognizeClip(button) {
  const url = `clips/${button.dataset.clip}.wav`;
  const response = await fetch(url).catch(() => showProblem(new Error("The server cannot be reached.")));
  if (response) {
    await recognize(await response.blob(), button.textContent);
  }
}

function showSource() {
  document.querySelectorAll(".panel").forEach((panel) => (panel.hidden = panel.dataset.source !== source()));
}

function showThreshold() {
  find("#threshold-value").value = `${find("#threshold").value}%`;
  setThreshold(find("#threshold").value / 100);
}

find("#listen").onclick = () => (microphone ? stopListening() : isOpening || startListening());
find("#choose-file").onclick = () => find("#file").click();
find("#file").onchange = ({ target }) => recognizeFiles(target.files).then(() => (target.value = ""));
find("#threshold").oninput = showThreshold;
find("#builtin").onchange = callAgain;
find("#grammar").onchange = callAgain; // half of a grammar is only an error
find("#list").oninput = () => {
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => find("#list").value.trim() && callAgain(), TYPING_PAUSE_MS);
};
find(".tabs").onchange = () => {
  showSource();
  callAgain();
};
document.querySelectorAll("[data-clip]").forEach((button) => (button.onclick = () => recognizeClip(button)));
document.ondragover = (event) => {
  if (event.dataTransfer.types.includes("Files")) {
    event.preventDefault();
    document.body.classList.add("dropping");
  }
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  if (event.dataTransfer.files.length) {
    event.preventDefault();
    document.body.classList.remove("dropping");
    recognizeFiles(event.dataTransfer.files);
  }
};

showSource();
try {
  const settings = await (await fetch("settings.json")).json();
  find("#threshold").value = Math.round(100 * settings.threshold);
  if (settings.has_sentences) {
    find("#own-tab").hidden = false;
    find("[value=own]").checked = true;
    showSource();
  }
} catch {
  showProblem(new Error("The server cannot be reached."));
}
showThreshold();
