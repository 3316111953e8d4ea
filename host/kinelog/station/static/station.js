"use strict";

const POLL_MS = 700;

// Replace only the cards that changed, so that a button is never swapped under a finger or the focus.
function showCards(holder, html, shown) {
  const incoming = document.createElement("template");
  incoming.innerHTML = html;
  const current = new Map([...holder.children].map((card) => [card.dataset.key, card]));
  const wanted = [...incoming.content.children].map((card) => {
    const key = card.dataset.key;
    const unchanged = current.has(key) && shown.get(key) === card.outerHTML;
    shown.set(key, card.outerHTML);
    return unchanged ? current.get(key) : card;
  });
  for (const card of current.values()) if (!wanted.includes(card)) card.remove();
  wanted.forEach((card, index) => {
    if (holder.children[index] !== card) holder.insertBefore(card, holder.children[index] ?? null);
  });
}

async function watchLoggers(holder) {
  const shown = new Map([...holder.children].map((card) => [card.dataset.key, card.outerHTML]));
  // The logger whose report opens once it is saved. Dropped from the address, so that Back does not reopen it.
  const awaiting = new URLSearchParams(location.search).get("awaiting");
  history.replaceState(null, "", location.pathname);
  for (;;) {
    const saved = [...holder.children].find((card) => card.dataset.serial === awaiting && card.dataset.report);
    if (saved) return location.assign(saved.dataset.report);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const reply = await fetch(holder.dataset.source).catch(() => null);
    const html = reply?.ok ? await reply.text().catch(() => null) : null;
    document.getElementById("stopped").hidden = html !== null;
    holder.hidden = html === null;
    if (html !== null) showCards(holder, html, shown);
  }
}

const cards = document.getElementById("cards");
if (cards) {
  watchLoggers(cards);
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

document.getElementById("print")?.addEventListener("click", () => print());

document.getElementById("sheet-options")?.addEventListener("change", (event) => event.currentTarget.submit());

const doseRows = () => [...document.querySelectorAll(".dose")].map((row) => [...row.children]);

function addDoseRow() {
  const rows = document.querySelectorAll(".dose");
  const row = rows[0].cloneNode(true);
  for (const box of row.children) {
    box.value = "";
    box.ariaLabel = box.ariaLabel.replace(/\d+/, rows.length + 1);
  }
  rows[0].parentElement.append(row);
  return row;
}

document.getElementById("add-dose")?.addEventListener("click", () => addDoseRow().children[0].focus());

document.getElementById("same-drug")?.addEventListener("click", () => {
  const [[, drug, amount], ...others] = doseRows();
  for (const row of others.filter(([time, own]) => time.value && !own.value)) {
    row[1].value = drug.value;
    row[2].value = amount.value;
  }
});

// A known code fills in the last visit. What staff have typed is never replaced, and what was filled in for
// one code is taken out again when the code changes.
const code = document.querySelector("[data-last-visit]");
let filledIn = new Map();
code?.addEventListener("input", async () => {
  const asked = code.value;
  const reply = await fetch(`${code.dataset.lastVisit}?${new URLSearchParams({ code: asked })}`).catch(() => null);
  const last = reply?.ok ? await reply.json() : {};
  if (asked !== code.value) return;
  const boxes = code.form.elements;
  for (const [box, value] of filledIn) {
    if (box.type === "radio") box.checked = box.defaultChecked;
    else if (box.value === value) box.value = "";
  }
  filledIn = new Map();
  const fill = last.rows && doseRows().flat().every((box) => !box.value);
  const notice = document.getElementById("filled-in");
  notice.hidden = !fill;
  if (!fill) return;
  notice.textContent = `Filled in from the visit of ${last.when}. Check it against today's prescription.`;
  while (doseRows().length < last.rows.length) addDoseRow();
  last.rows.forEach((row, index) => row.forEach((value, column) => filledIn.set(doseRows()[index][column], value)));
  if (!boxes.side.value) {
    for (const box of [...boxes.site, ...boxes.side]) filledIn.set(box, box.value === last[box.name]);
  }
  for (const [box, value] of filledIn) box[box.type === "radio" ? "checked" : "value"] = value;
});

document.querySelector("p.mistake[role=alert]")?.scrollIntoView({ block: "center" });

// Ticking a third recording unticks the one that was ticked longest ago.
for (const form of document.querySelectorAll("form.patient")) {
  let ticked = [...form.querySelectorAll(":checked")];
  form.addEventListener("change", ({ target }) => {
    ticked = ticked.filter((box) => box !== target).concat(target.checked ? [target] : []);
    if (ticked.length > 2) ticked.shift().checked = false;
    form.querySelector("button").disabled = ticked.length !== 2;
  });
}
