// Follows the round without disturbing what is being typed: a pause or an extension changes only the status.
"use strict";

// Copies what a fresh answer says into the parts of the page marked data-live, and leaves typed text alone.
function updateLiveParts(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  for (const part of fresh.querySelectorAll("[data-live]")) {
    const here = document.getElementById(part.id);
    if (here?.type === "hidden") here.value = part.value;
    else if (here instanceof HTMLInputElement) here.ariaInvalid = part.ariaInvalid;
    else if (here && here.innerHTML !== part.innerHTML) here.replaceChildren(...part.childNodes);
  }
}

(() => {
  const DOUBLE_CLICK_MS = 600;

  const page = document.querySelector("[data-poll]");
  const byId = (id) => document.getElementById(id);
  let latest = null;

  // The countdown at the top scrolls away, so the bar with the main button repeats it.
  function repeatCountdown() {
    document.querySelector(".tally-clock")?.remove();
    const countdown = document.querySelector("#status [data-running] [data-countdown]");
    if (!countdown) return;
    const copy = Object.assign(document.createElement("span"), { className: "tally-clock", ariaHidden: "true" });
    copy.append(countdown.cloneNode(true), " left");
    document.querySelector(".action-bar > p")?.after(copy);
  }

  async function renewStatus() {
    const response = await fetch(page.dataset.status, { cache: "no-store" });
    const status = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("status");
    if (!response.ok || status?.dataset.basis !== page.dataset.basis) return;
    byId("status").replaceWith(status);
    page.dataset.version = status.dataset.version;
    byId("spoken").textContent = byId("phase").textContent;
    repeatCountdown();
  }

  document.addEventListener("bandclock:state", ({ detail }) => {
    latest = detail;
    if (detail.unread && "inbox" in page.dataset) return void (page.dataset.version = "");
    byId("unread").hidden = !detail.unread;
    const words = `${detail.unread} new ${detail.unread === 1 ? "notice" : "notices"}`;
    if (byId("unread-count").textContent !== words) byId("unread-count").textContent = words;
  });

  document.addEventListener("bandclock:stale", (event) => {
    if (!page.dataset.basis) return;
    if (document.querySelector("main form") && latest?.basis === page.dataset.basis && latest.version !== page.dataset.version) {
      event.preventDefault();
      renewStatus().catch(() => {}); // The next poll tries again, and reports a lost connection.
    } else if ("stays" in page.dataset) {
      // Moving on by itself could pass for a confirmation.
      event.preventDefault();
      byId("outdated").hidden = false;
      byId("status").hidden = true;
      for (const button of document.querySelectorAll("main form button")) button.disabled = true;
    }
  });

  // The second half of a double click on "Check" must not land on "Confirm".
  const confirm = document.querySelector("[data-binding] button");
  if (confirm) {
    confirm.disabled = true;
    setTimeout(() => (confirm.disabled = !byId("outdated").hidden), DOUBLE_CLICK_MS);
  }

  let sentAt = -Infinity;
  window.addEventListener("submit", (event) => {
    if (event.defaultPrevented) return;
    if (event.timeStamp - sentAt < DOUBLE_CLICK_MS) event.preventDefault();
    else sentAt = event.timeStamp;
  });

  // Assignment amounts have no draft, so leaving the page would lose them.
  const fragile = document.querySelector("[data-unsaved]");
  if (fragile) {
    let unsaved = Boolean(fragile.dataset.unsaved);
    fragile.addEventListener("input", () => (unsaved = true));
    fragile.addEventListener("submit", () => (unsaved = false));
    document.addEventListener("bandclock:stale", (event) => (unsaved &&= event.defaultPrevented));
    window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
  }

  repeatCountdown();
})();
