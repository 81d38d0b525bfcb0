// Saves the supplementary draft as amounts are typed, and shows the caps that come back.
"use strict";

(() => {
  const TYPING_MS = 700;
  const RETRY_MS = 3000;

  const form = document.querySelector("[data-autosave]");
  const amounts = [...form.querySelectorAll("input.amount")];
  const say = (words) => (document.getElementById("saved").textContent = words);
  let timer;
  let unsaved = false;
  let saving = null;
  let sent = false;

  async function send() {
    unsaved = false;
    try {
      const response = await fetch(form.dataset.autosave, { method: "POST", body: new FormData(form) });
      if (response.status === 409) {
        // The whole page then explains the conflict, with what was typed still in place.
        sent = true;
        return form.submit();
      }
      if (!response.ok) throw new Error(response.statusText);
      updateLiveParts(await response.text());
      if (unsaved) say("Saving…");
    } catch {
      unsaved = true;
      say("Not saved yet: trying again");
      timer = setTimeout(save, RETRY_MS);
    }
  }

  // One request at a time, since each must carry the revision that the one before it made.
  async function save() {
    while (saving) await saving;
    clearTimeout(timer);
    if (unsaved && !sent) await (saving = send().finally(() => (saving = null)));
  }

  amounts.forEach((input, position) => {
    input.addEventListener("input", () => {
      unsaved = true;
      say("Saving…");
      clearTimeout(timer);
      timer = setTimeout(save, TYPING_MS);
    });
    input.addEventListener("change", save);
    input.addEventListener("focus", () => input.select());
    input.addEventListener("keydown", (event) => {
      const move = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
      if (!move) return;
      event.preventDefault();
      amounts[position + move]?.focus();
      save();
    });
  });

  form.addEventListener("submit", async (event) => {
    if (!saving) return void (sent = true);
    event.preventDefault();
    while (saving) await saving;
    if (!sent) form.requestSubmit(event.submitter);
  });

  for (const link of form.querySelectorAll("[data-after-saving]")) {
    link.addEventListener("click", async (event) => {
      if (!unsaved && !saving) return;
      event.preventDefault();
      await save();
      if (!unsaved && !sent) link.click();
    });
  }

  window.addEventListener("pageshow", () => (sent = false));
  window.addEventListener("beforeunload", (event) => {
    if ((unsaved || saving) && !sent) event.preventDefault();
  });
})();
