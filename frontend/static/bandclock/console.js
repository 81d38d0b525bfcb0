// Renews the overview's live figures in place, and takes the award's editor to a faulty line.
"use strict";

(() => {
  let shown = null;

  document.addEventListener("bandclock:state", ({ detail }) => {
    const live = document.getElementById("live");
    const current = String(detail.version) === live?.closest("[data-poll]").dataset.version;
    if (!current || detail.live === shown) return;
    const focused = live.contains(document.activeElement) && document.activeElement.id;
    const scrolled = live.querySelector(".scroll")?.scrollLeft;
    live.innerHTML = shown = detail.live;
    if (scrolled) live.querySelector(".scroll").scrollLeft = scrolled;
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest("[data-line]");
    if (!link) return;
    event.preventDefault();
    const editor = document.querySelector(link.hash);
    const lines = editor.value.split("\n");
    const index = Math.min(Number(link.dataset.line), lines.length) - 1;
    const start = lines.slice(0, index).reduce((length, line) => length + line.length + 1, 0);
    editor.focus();
    editor.setSelectionRange(start, start + lines[index].length);
    editor.scrollTop = (editor.scrollHeight * index) / lines.length - editor.clientHeight / 2;
  });
})();
