// The list of results. Whatever comes from the user or the server is set as text.

const MOST_RESULTS = 30;
const REASONS = {
  not_in_list: "It sounded like something else.",
  ambiguous: "Another entry fits about as well.",
  poor_audio: "The sound is too noisy or unclear.",
};
const list = document.querySelector("#results");
const replies = new WeakMap();
let threshold = 0;

export function showResult(reply) {
  const item = document.querySelector("#result").content.firstElementChild.cloneNode(true);
  const heard = reply.nearest ?? reply;
  item.querySelector(".text").textContent = heard.text || "nothing";
  item.querySelector(".percent").textContent = `${Math.floor(100 * reply.confidence)}%`;
  item.style.setProperty("--confidence", `${100 * reply.confidence}%`);
  for (const tag of heard.tags) {
    item.querySelector(".tags").append(Object.assign(document.createElement("li"), { textContent: tag }));
  }
  replies.set(item, reply);
  judge(item);
  list.prepend(item);
  list.children[MOST_RESULTS]?.remove();
}

export function setThreshold(probability) {
  threshold = probability;
  list.style.setProperty("--threshold", `${100 * probability}%`);
  [...list.children].forEach(judge);
}

function judge(item) {
  const reply = replies.get(item);
  const heard = reply.nearest ?? reply;
  const isAccepted = heard.text !== "" && reply.confidence >= threshold;
  item.classList.toggle("accepted", isAccepted);
  item.querySelector(".verdict").textContent = isAccepted ? "Accepted" : "Rejected";
  item.querySelector(".tags").hidden = !isAccepted;
  const reason = REASONS[reply.reason] ?? "It is below your threshold.";
  item.querySelector(".why").textContent = isAccepted ? "" : `${reason} ${described(heard.doubt)}`;
}

function described(doubt) {
  if (!doubt) {
    return "";
  }
  return doubt.rival ? `“${doubt.word}” may have been “${doubt.rival}”.` : `“${doubt.word}” may not have been said.`;
}
