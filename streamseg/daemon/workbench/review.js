// The New words view. The daemon filters and pages, so the list's length does not matter here.

import { ask } from "./api.js";
import { byId, debounced, describeEvidence, element, number } from "./dom.js";
import { action, notify, showError } from "./messages.js";
import { describe, session } from "./session.js";

const PAGE = 25;

let offset = 0;
let reviewed = 0; // rows of this page that have since left the daemon's list
let listedState = null;

export async function show() {
  if (listedState !== session.name) [listedState, offset] = [session.name, 0];
  const contains = byId("word-filter").value.trim();
  const query = new URLSearchParams({ limit: PAGE, offset, contains });
  const { words, total } = await ask(session.name, `words/new?${query}`, { slot: "view" });
  if (offset && !words.length) return turnTo(0);
  reviewed = 0;
  byId("word-rows").replaceChildren(...words.map((entry) => row(listedState, entry)));
  byId("word-table").hidden = !total;
  byId("previous-words").disabled = offset === 0;
  byId("next-words").disabled = offset + PAGE >= total;
  byId("word-range").textContent = total
    ? `${number(offset + 1)} to ${number(offset + words.length)} of ${number(total)}`
    : contains
      ? "No new word matches."
      : "No new words yet. They appear as the state is fed text.";
}

function turnTo(start) {
  offset = Math.max(start, 0);
  return show();
}

function row(state, { word, count, score, evidence }) {
  const { count: _count, score: _score, ...rest } = evidence;
  return element(
    "tr",
    {},
    element(
      "td",
      {},
      element("div", { class: "entry" }, word),
      element("div", { class: "quiet" }, describeEvidence(rest)),
    ),
    element("td", { class: "number" }, number(count)),
    element("td", { class: "number" }, score.toFixed(2)),
    element("td", { class: "number" }, verdictControls(state, word)),
  );
}

/** A reviewed row stays where it is, with an Undo, so the next click lands where it was aimed. */
function verdictControls(state, word) {
  const controls = element("div", { class: "row" });
  const button = (label, route, done, next) => {
    const edit = async () => {
      await ask(state, `words/${route}`, { body: { words: [word] } });
      reviewed += next === decided ? 1 : -1;
      controls.replaceChildren(...next(done));
      controls.querySelector("button").focus();
      notify(`${done} ${word}.`);
      await describe();
    };
    return element("button", { "aria-label": `${label} ${word}`, onclick: action(edit) }, label);
  };
  const undecided = () => [
    button("Accept", "add", "Accepted", decided),
    button("Block", "block", "Blocked", decided),
  ];
  const decided = (verdict) => [
    element("span", { class: "badge" }, verdict),
    button("Undo", "remove", "Undid the verdict on", undecided),
  ];
  if (!session.description.frozen) controls.append(...undecided());
  return controls;
}

byId("word-filter").addEventListener("input", debounced(() => turnTo(0).catch(showError)));
byId("refresh-words").addEventListener("click", action(show));
byId("previous-words").addEventListener("click", action(() => turnTo(offset - PAGE)));
byId("next-words").addEventListener("click", action(() => turnTo(offset + PAGE - reviewed)));
