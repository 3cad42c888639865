// Wires the page together: the tabs, the text, the header and the token.

import { setToken } from "./api.js";
import * as compare from "./compare.js";
import { byId, debounced, element, indexAfterKey, number } from "./dom.js";
import * as history from "./history.js";
import "./live.js";
import { action, clearError, showError } from "./messages.js";
import * as review from "./review.js";
import * as segment from "./segment.js";
import { choose, on, session } from "./session.js";
import "./tree.js";

const VIEWS = { segment, words: review, compare, history };
const DRAFT_KEY = "streamseg.text";
const DRAFT_LIMIT = 1_000_000; // characters; well inside any browser's storage quota

const tabs = [...document.querySelectorAll("[role=tab]")];
let current;

function showView() {
  if (session.description) VIEWS[current].show().catch(showError);
}

function select(chosen) {
  current = chosen.getAttribute("aria-controls");
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
  byId("source").hidden = !["segment", "compare"].includes(current);
  showView();
}

function summarize() {
  const { name, model, position, stored, frozen } = session.description;
  const facts = [model, `position ${number(position)}`, !stored && "in memory", frozen && "frozen"];
  const text = ["", ...facts.filter(Boolean)].join(" · ");
  byId("summary").replaceChildren(element("strong", {}, name), text);
}

function textChanged() {
  sessionStorage.setItem(DRAFT_KEY, byId("text").value.slice(0, DRAFT_LIMIT));
  showView();
}

const start = () => choose(session.name ?? new URLSearchParams(location.hash.slice(1)).get("state"));

async function signIn() {
  setToken(byId("token").value.trim());
  await start();
  byId("sign-in").hidden = true;
  byId("token").value = "";
  byId("text").focus();
  clearError();
}

tabs.forEach((tab, index) => {
  tab.addEventListener("click", () => select(tab));
  tab.addEventListener("keydown", (event) => {
    const next = tabs[indexAfterKey(event.key, index, tabs.length)];
    next?.focus();
    next?.click();
  });
});
byId("text").value ||= sessionStorage.getItem(DRAFT_KEY) ?? "";
byId("text").addEventListener("input", debounced(textChanged));
byId("sign-in").addEventListener("submit", action(signIn));
on("described", summarize);
on("changed", showView);
select(tabs[0]);
start().catch(showError);
