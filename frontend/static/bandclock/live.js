// Keeps a page current: countdowns on the server's clock, and polling of a state address.
"use strict";

(() => {
  const POLL_MS = 2000;
  const HIDDEN_POLL_MS = 15000;
  const ANSWER_MS = 8000;
  const URGENT_SECONDS = 60;
  const SPOKEN_SECONDS = [300, 60, 10];

  // The device's clock may be wrong, so only its elapsed time is used. Each answer corrects the offset.
  const arrived = performance.getEntriesByType("navigation")[0]?.responseStart ?? 0;
  let offset = Date.parse(document.body.dataset.now) - arrived;
  const now = () => offset + performance.now();
  const announce = (name, detail) =>
    document.dispatchEvent(new CustomEvent(`bandclock:${name}`, { detail, cancelable: true }));
  const show = (id, shown) => {
    document.getElementById(id).hidden = !shown;
  };

  function spell(seconds) {
    const [days, hours, minutes] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
    const two = (number) => String(number).padStart(2, "0");
    if (days) return `${days} d ${hours} h`;
    return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
  }

  let secondsBefore = 0;

  function tick() {
    document.querySelectorAll("[data-countdown]").forEach((element, index) => {
      const seconds = Math.max(0, Math.floor((Date.parse(element.dataset.countdown) - now()) / 1000));
      const text = spell(seconds);
      if (element.textContent !== text) element.textContent = text;
      element.classList.toggle("urgent", seconds < URGENT_SECONDS);
      if (index > 0) return;
      const mark = SPOKEN_SECONDS.findLast((at) => seconds <= at && at < secondsBefore);
      if (mark) document.getElementById("spoken").textContent = `${mark > 60 ? `${mark / 60} minutes` : `${mark} seconds`} left`;
      secondsBefore = seconds;
    });
  }

  let leaving = false;
  // A form that came back with errors still holds what was typed.
  let edited = document.querySelector(".error-summary") !== null;

  function reload(page) {
    if (leaving || !announce("stale")) return;
    if (edited && !("discardEdits" in page.dataset)) {
      document.querySelector("#alert-stale a").setAttribute("href", page.dataset.reload ?? "");
      return show("alert-stale", true);
    }
    leaving = true;
    // Tells the server that nobody asked for this page, so that it does not count as activity.
    document.cookie = "bandclock_unattended=1; path=/; max-age=5; samesite=strict";
    // A reload would send a form again, and going to the same address with a fragment would load nothing.
    if (page.dataset.reload) location.replace(page.dataset.reload);
    else if (document.body.dataset.method === "GET") location.reload();
    else location.replace(location.pathname + location.search);
  }

  let failures = 0;

  async function poll(page) {
    try {
      const response = await fetch(page.dataset.poll, {
        headers: { Accept: "application/json" },
        cache: "no-store",
        signal: AbortSignal.timeout(ANSWER_MS),
      });
      if (response.status === 401) announce("signed-out");
      else if (response.status === 404) reload(page);
      else {
        if (!response.ok) throw new Error(response.statusText);
        offset = Date.parse(response.headers.get("Bandclock-Now")) - performance.now() || offset;
        const state = await response.json();
        announce("state", state);
        if (String(state.version) !== page.dataset.version) reload(page);
      }
      failures = 0;
    } catch {
      failures += 1;
    }
    show("alert-offline", failures > 1);
  }

  let nextPoll = null;

  async function watch() {
    clearTimeout(nextPoll);
    nextPoll = null;
    const page = document.querySelector("[data-poll]");
    if (page && !leaving) await poll(page);
    // Jitter keeps a room of bidders from asking in step.
    nextPoll = setTimeout(watch, (document.hidden ? HIDDEN_POLL_MS : POLL_MS) * (0.75 + Math.random() / 2));
  }

  document.addEventListener("visibilitychange", () => {
    if (!document.hidden && nextPoll !== null) watch();
  });
  document.addEventListener("input", (event) => {
    if (event.target.form?.method === "post" && event.target.name) edited = true;
  });
  // A reload must not cut off a bid on its way, or a link just followed. A download leaves the page here, hence the limit.
  function standBy(ms) {
    if (leaving) return;
    leaving = true;
    setTimeout(() => (leaving = false), ms);
  }
  window.addEventListener("submit", (event) => event.defaultPrevented || standBy(20000));
  window.addEventListener("beforeunload", () => standBy(5000));
  window.addEventListener("pageshow", () => (leaving = false));
  document.addEventListener("bandclock:saved", () => (edited = false));
  document.addEventListener("htmx:sendError", () => show("alert-offline", true));
  document.addEventListener("htmx:afterOnLoad", () => show("alert-offline", false));
  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-print]")) window.print();
  });

  document.querySelector(".error-summary")?.focus();
  tick();
  setInterval(tick, 250);
  nextPoll = setTimeout(watch, POLL_MS / 2);
})();
