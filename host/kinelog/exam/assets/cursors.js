// The two cursors, the reading between them, and the controls.

const byId = (id) => document.getElementById(id);
const handles = [byId("cursor-a"), byId("cursor-b")];
const cursors = [...exam.cursors];
let view = [exam.origin, exam.end];

const KEY_STEPS_S = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -60, PageUp: 60,
  Home: -Infinity, End: Infinity };
const NARROWEST_VIEW_S = 4;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const ordered = (pair) => [Math.min(...pair), Math.max(...pair)];

function choice() {
  const axis = byId("axis").value;
  const [low, high] = ordered([Number(byId("low").value), Number(byId("high").value)]);
  return {
    axes: axis === "sum" ? [0, 1, 2] : [Number(axis)],
    axisName: axis === "sum" ? "axes added" : `${"xyz"[axis]} axis`,
    low,
    high,
    bandName: `${[...new Set([exam.bandsHz[low], exam.bandsHz[high]])].join("–")} Hz`,
    withoutWalking: byId("without-walking").checked,
  };
}

/** The same sum as `Exam.acceleration_mg`, for any axes and bands. */
function accelerationPerSecond(start, end, { axes, low, high, withoutWalking }) {
  let total = 0;
  let seconds = 0;
  for (const period of walking.keys()) {
    const inside = Math.min(periodStart(period + 1), end) - Math.max(periodStart(period), start);
    if (inside <= 0 || (withoutWalking && leftOut[period])) continue;
    const mg = bandSum(period, axes, low, high);
    if (Number.isNaN(mg)) continue;
    total += mg * inside;
    seconds += inside;
  }
  return { mg: total / seconds, seconds };
}

function showCursors() {
  const percent = (seconds) => clamp((100 * (seconds - view[0])) / (view[1] - view[0]), 0, 100);
  handles.forEach((handle, index) => {
    handle.style.left = `${percent(cursors[index])}%`;
    handle.classList.toggle("beyond", cursors[index] < view[0] || cursors[index] > view[1]);
    handle.setAttribute("aria-valuenow", cursors[index]);
    handle.setAttribute("aria-valuetext", clock(cursors[index]));
  });
  const [start, end] = ordered(cursors);
  Object.assign(byId("selection").style, { left: `${percent(start)}%`, right: `${100 - percent(end)}%` });

  const chosen = choice();
  const { mg, seconds } = accelerationPerSecond(start, end, chosen);
  byId("value").textContent = seconds ? `${mg.toFixed(1)} milli-g` : "No value";
  byId("between").textContent = seconds
    ? `acceleration per second at ${chosen.bandName}, ${chosen.axisName}, from ${clock(start)} to ${clock(end)} (${Math.round(seconds)} s measured)`
    : `from ${clock(start)} to ${clock(end)}: ${start === end ? "move the cursors apart" : "all of it is walking or missing"}`;
}

function showAll() {
  new Traces(byId("traces"), view, choice()).draw();
  showCursors();
}

function moveCursor(index, seconds) {
  cursors[index] = clamp(seconds, exam.origin, exam.end);
  showCursors();
}

function setView(start, end) {
  const margin = Math.max((end - start) / 20, (NARROWEST_VIEW_S - (end - start)) / 2);
  view = [Math.max(start - margin, exam.origin), Math.min(end + margin, exam.end)];
  showAll();
}

handles.forEach((handle, index) => {
  handle.setAttribute("aria-valuemin", exam.origin);
  handle.setAttribute("aria-valuemax", exam.end);
  handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener("pointermove", (event) => {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    const track = byId("track").getBoundingClientRect();
    const share = clamp((event.clientX - track.left) / track.width, 0, 1);
    moveCursor(index, Math.round(10 * (view[0] + share * (view[1] - view[0]))) / 10);
  });
  handle.addEventListener("keydown", (event) => {
    if (!(event.key in KEY_STEPS_S) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    moveCursor(index, cursors[index] + KEY_STEPS_S[event.key] * (event.shiftKey ? 10 : 1));
    if (cursors[index] < view[0] || cursors[index] > view[1]) setView(...ordered([...view, cursors[index]]));
  });
});

for (const button of document.querySelectorAll("button[data-start]")) {
  button.addEventListener("click", () => {
    byId("controls").reset();
    byId("without-walking").checked = !("walking" in button.dataset);
    [button.dataset.start, button.dataset.end].forEach((seconds, index) => moveCursor(index, Number(seconds)));
    setView(...cursors);
    byId("controls").scrollIntoView({ block: "nearest" });
  });
}
byId("controls").addEventListener("change", showAll);
byId("zoom").addEventListener("click", () => setView(...ordered(cursors)));
byId("all").addEventListener("click", () => setView(exam.origin, exam.end));

Object.assign(byId("track").style, {
  left: `${MARGIN.left}px`,
  right: `${MARGIN.right}px`,
  bottom: `${(100 * (HEIGHT - LANES.sum[0] - LANES.sum[1])) / HEIGHT}%`,
});
window.addEventListener("resize", showAll);
document.fonts.ready.then(showAll);
showAll();
