// What went well or wrong, shown at the foot of the page.

import { byId } from "./dom.js";

const NOTICE_MILLISECONDS = 4000;
let noticeTimer;

export function notify(text) {
  clearError();
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), NOTICE_MILLISECONDS);
}

export function showError(error) {
  if (error.name === "AbortError") return; // a newer request took its place
  if (error.status === 401 && byId("sign-in").hidden) {
    byId("sign-in").hidden = false;
    byId("token").focus();
  }
  if (error.expected) return;
  byId("error-text").textContent = error.message;
  byId("error").hidden = false;
}

export function clearError() {
  byId("error").hidden = true;
}

/** A listener that shows its failure, and ignores a second click while the first is at work. */
export function action(work) {
  let busy = false;
  return async (event) => {
    event?.preventDefault();
    if (busy) return;
    busy = true;
    await work(event).catch(showError);
    busy = false;
  };
}

byId("dismiss").addEventListener("click", clearError);
