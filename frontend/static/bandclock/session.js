// Warns before a session times out, and counts typing as activity. It never leaves the page, so no work is lost.
"use strict";

(() => {
  const WARNING_SECONDS = 300;
  const ASK_MS = 10000;
  const TYPING_MS = 60000;

  const form = document.getElementById("stay-signed-in");
  const title = document.title;
  // Date.now(), unlike performance.now(), runs on while the device sleeps.
  let endsAt = Date.now() + form.dataset.seconds * 1000;
  let typedAt = Date.now();

  function show(state) {
    for (const name of ["idle", "ending", "ended"]) document.getElementById(`alert-${name}`).hidden = name !== state;
    document.title = state ? `${state === "ended" ? "Signed out" : "Signing out soon"}: ${title}` : title;
  }

  // Another tab may have kept the session alive, or signed in again, so the server has the last word.
  async function ask(options = {}) {
    try {
      const response = await fetch(form.action, { headers: { Accept: "application/json" }, ...options });
      if (!response.ok && response.status !== 401) return;
      const { seconds = 0, extendable } = await response.json();
      endsAt = Date.now() + seconds * 1000;
      if (seconds <= 0) show("ended");
      else if (seconds > WARNING_SECONDS) show("");
      else show(extendable ? "idle" : "ending");
    } catch {
      // Offline: the next turn asks again.
    }
  }

  const extend = () => ask({ method: "POST", body: new FormData(form) });

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    extend();
  });
  document.addEventListener("input", () => {
    if (Date.now() - typedAt < TYPING_MS) return;
    typedAt = Date.now();
    extend();
  });
  document.addEventListener("bandclock:signed-out", () => {
    endsAt = 0;
    show("ended");
  });
  document.addEventListener("htmx:responseError", (event) => event.detail.xhr.status === 401 && ask());

  function check() {
    if (endsAt - Date.now() <= WARNING_SECONDS * 1000) ask();
  }
  check();
  setInterval(check, ASK_MS);
})();
