// The package builder: steppers, keys and filters. The server works out the totals, so no rule is repeated here.
"use strict";

(() => {
  const TYPING_MS = 150;
  const RETRY_MS = 3000;

  const builder = document.querySelector("[data-builder]");
  const form = builder.closest("form");
  const inputs = [...builder.querySelectorAll("input.lots")];
  const rowOf = (input) => input.closest("tr");
  const lotsOf = (input) => (/^\s*\d+\s*$/.test(input.value) ? BigInt(input.value) : 0n);
  const shown = () => inputs.filter((input) => !rowOf(input).hidden);
  const [find, which] = ["find-category", "which-categories"].map((id) => document.getElementById(id));

  function drawRow(input) {
    const [row, lots] = [rowOf(input), lotsOf(input)];
    const cost = (lots * BigInt(row.dataset.price)).toLocaleString("en-GB");
    row.classList.toggle("selected", lots > 0);
    row.querySelector("[data-cost]")?.replaceChildren(lots ? builder.dataset.zero.replace(/0$/, cost) : "–");
  }

  function set(input, value) {
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function step(input, by) {
    const lots = Math.min(Math.max(Number(lotsOf(input)) + by, 0), Number(rowOf(input).dataset.most));
    set(input, lots || "");
  }

  let timer, asking;

  async function askTotals() {
    const { signal } = (asking = new AbortController());
    try {
      const response = await fetch(form.dataset.totals, { method: "POST", body: new FormData(form), signal });
      if (!response.ok) throw new Error(response.statusText);
      updateLiveParts(await response.text());
    } catch {
      if (signal.aborted) return;
      // Totals for another package would mislead.
      for (const id of ["tally", "summary"]) document.getElementById(id).textContent = "The totals cannot be updated just now.";
      timer = setTimeout(askTotals, RETRY_MS);
    }
  }

  function changed() {
    if (!form.dataset.totals) return;
    asking?.abort();
    clearTimeout(timer);
    timer = setTimeout(askTotals, TYPING_MS);
  }

  function filter() {
    const words = find.value.toLowerCase().split(/\s+/);
    for (const input of inputs) {
      const row = rowOf(input);
      const wanted = { "": true, chosen: lotsOf(input) > 0, risen: "risen" in row.dataset }[which.value];
      const found = words.every((word) => row.dataset.words.toLowerCase().includes(word));
      row.hidden = !found || !(wanted ?? row.parentNode.dataset.group === which.value);
    }
    for (const group of builder.querySelectorAll("tbody")) group.hidden = !group.querySelector("[data-words]:not([hidden])");
    const unseen = inputs.filter((input) => rowOf(input).hidden && lotsOf(input) > 0).length;
    const note = builder.querySelector("[data-filtered]");
    note.hidden = shown().length === inputs.length;
    note.textContent = `Showing ${shown().length} of ${inputs.length} categories.`;
    if (unseen) note.textContent += ` Your package also has lots in ${unseen} of the others.`;
  }

  function onKey(event, input) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const by = { "+": 1, "=": 1, "-": -1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (move) (shown()[shown().indexOf(input) + move] ?? (move < 0 ? find : null))?.focus();
    else if (by) step(input, by);
    else if (event.key === "/" && find) (find.focus(), find.select());
    else return;
    event.preventDefault();
  }

  for (const input of inputs) {
    for (const [sign, by, place, verb] of [["−", -1, "before", "Fewer"], ["+", 1, "after", "More"]]) {
      const ariaLabel = `${verb} ${input.labels[0].lastChild.textContent}`;
      const button = Object.assign(document.createElement("button"), { type: "button", tabIndex: -1, textContent: sign, ariaLabel });
      button.addEventListener("click", () => step(input, by));
      input[place](button);
    }
    input.addEventListener("keydown", (event) => onKey(event, input));
    input.addEventListener("focus", () => input.select());
    input.addEventListener("input", () => drawRow(input));
  }

  form.addEventListener("input", (event) => event.target.name && changed());
  builder.querySelector("[data-clear]").addEventListener("click", () => inputs.forEach((input) => set(input, "")));
  builder.querySelector("[data-restore]").addEventListener("click", () => inputs.forEach((input) => set(input, input.defaultValue)));
  for (const part of builder.querySelectorAll("[data-keys], [data-filters]")) part.hidden = false;
  find?.addEventListener("input", filter);
  which?.addEventListener("change", filter);
  find?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    shown()[0]?.focus();
  });
  // After Back, the browser refills the fields but not the totals.
  window.addEventListener("pageshow", () => {
    if (inputs.every((input) => input.value === input.defaultValue)) return;
    inputs.forEach(drawRow);
    changed();
  });
})();
