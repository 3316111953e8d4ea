"use strict";
// The exam's data, and the drawing of it. Times are seconds from the recording's first sample.

const exam = JSON.parse(document.getElementById("data").textContent);
const unpack = (text, Type) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
const samples = exam.samples.map((axis) => unpack(axis, Int16Array));
const amplitudes = unpack(exam.amplitudes, Float32Array);
const [walking, leftOut, tremor] = [exam.walking, exam.leftOut, exam.tremor].map((t) => unpack(t, Uint8Array));
const BANDS = exam.bandsHz.length;

const MARGIN = { left: 58, right: 12 };
const LANES = { tasks: [0, 18], walking: [22, 9], tremor: [35, 9], raw: [68, 156], bands: [250, 120], sum: [396, 110] };
const HEIGHT = 526;
const SHADE_MG = [1, 300];

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const periodStart = (period) => exam.origin + period * exam.period;

function clock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** The amplitude in one period, added over `axes` and the bands from `low` to `high`. NaN where missing. */
function bandSum(period, axes, low, high) {
  let total = 0;
  for (const axis of axes) {
    for (let band = low; band <= high; band++) total += amplitudes[(period * 3 + axis) * BANDS + band];
  }
  return total;
}

function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 4, 6, 10].find((step) => step * decade >= value) * decade;
}

class Traces {
  constructor(canvas, view, choice) {
    const ratio = window.devicePixelRatio || 1;
    canvas.width = canvas.clientWidth * ratio;
    canvas.height = HEIGHT * ratio;
    this.width = canvas.width / ratio - MARGIN.left - MARGIN.right;
    this.pen = canvas.getContext("2d");
    this.pen.scale(ratio, ratio);
    this.pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
    this.pen.textBaseline = "middle";
    this.view = view;
    this.choice = choice;
    this.periods = [...walking.keys()].filter((p) => periodStart(p + 1) > view[0] && periodStart(p) < view[1]);
  }

  draw() {
    this.drawMarks();
    this.drawRaw();
    this.drawBands();
    this.drawSum();
    this.drawTimeAxis();
  }

  x(seconds) {
    const share = (seconds - this.view[0]) / (this.view[1] - this.view[0]);
    return MARGIN.left + this.width * Math.min(Math.max(share, 0), 1);
  }

  fill(start, end, top, height, style) {
    const left = Math.round(this.x(start));
    this.pen.fillStyle = style;
    this.pen.fillRect(left, top, Math.round(this.x(end)) - left, height);
  }

  fillPeriod(period, top, height, style) {
    this.fill(periodStart(period), periodStart(period + 1), top, height, style);
  }

  text(words, x, y, align, ink = "muted") {
    this.pen.fillStyle = colour(ink);
    this.pen.textAlign = align;
    this.pen.fillText(words, x, y);
  }

  label(words, y) {
    this.text(words, MARGIN.left - 8, y, "right");
  }

  /** In the page and not on the canvas, so that a cursor passes behind it. */
  title(words, lane) {
    const caption = document.getElementById(`${lane}-caption`);
    caption.textContent = words;
    Object.assign(caption.style, { top: `${(100 * LANES[lane][0]) / HEIGHT}%`, left: `${MARGIN.left}px` });
  }

  drawMarks() {
    for (const name of ["tasks", "walking", "tremor"]) {
      const [top, height] = LANES[name];
      this.fill(...this.view, top, height, colour("wash"));
      this.label(name, top + height / 2);
    }
    for (const [task, start, end] of exam.spans) {
      if (end <= this.view[0] || start >= this.view[1]) continue;
      this.fill(start, end, ...LANES.tasks, colour("rule"));
      this.text(task, (this.x(start) + this.x(end)) / 2, LANES.tasks[1] / 2 + 1, "center", "ink");
    }
    for (const period of this.periods) {
      if (walking[period]) this.fillPeriod(period, ...LANES.walking, colour("muted"));
      if (tremor[period]) this.fillPeriod(period, ...LANES.tremor, colour("blue"));
    }
  }

  /** The lowest and highest sample under each column of pixels, joined to the next column. */
  envelope(axis) {
    const [first, last] = this.view.map((seconds) => (seconds - exam.origin) * exam.rate);
    const step = (last - first) / this.width;
    const known = (index) => index < axis.length && axis[index] !== exam.missing;
    const between = (at) => {
      const index = Math.floor(at);
      return known(index) && known(index + 1) ? [axis[index] + (at - index) * (axis[index + 1] - axis[index])] : [];
    };
    return Array.from({ length: Math.floor(this.width) }, (_, column) => {
      const [from, to] = [first + column * step, first + (column + 1) * step];
      const inside = axis.subarray(Math.ceil(from), Math.ceil(to)).filter((mg) => mg !== exam.missing);
      const values = [...between(from), ...inside, ...between(to)];
      return values.length ? [Math.min(...values), Math.max(...values)] : null;
    });
  }

  drawRaw() {
    const [top, height] = LANES.raw;
    const envelopes = samples.map((axis) => this.envelope(axis));
    const ranges = envelopes.map((columns) => columns.flat().filter((mg) => mg !== null))
      .map((values) => [Math.min(...values), Math.max(...values)]);
    const spanMg = roundUp(Math.max(20, ...ranges.map(([low, high]) => high - low)));
    this.title(`Raw acceleration; each strip is ${spanMg} milli-g high`, "raw");
    envelopes.forEach((columns, axis) => {
      const middle = top + ((axis + 0.5) * height) / 3;
      const y = (mg) => middle - ((mg - (ranges[axis][0] + ranges[axis][1]) / 2) / spanMg) * (height / 3);
      this.label("xyz"[axis], middle);
      this.pen.fillStyle = colour("ink");
      columns.forEach((range, column) => {
        if (range) this.pen.fillRect(MARGIN.left + column, y(range[1]) - 0.5, 1, y(range[0]) - y(range[1]) + 1);
      });
    });
  }

  drawBands() {
    const [top, height] = LANES.bands;
    const [faintest, darkest] = SHADE_MG;
    const row = height / BANDS;
    this.title(`0.5 Hz bands, ${this.choice.axisName}, shaded ${faintest}–${darkest} milli-g`, "bands");
    for (const period of this.periods) {
      for (let band = 0; band < BANDS; band++) {
        const mg = bandSum(period, this.choice.axes, band, band);
        const depth = Math.min(Math.log(mg / faintest) / Math.log(darkest / faintest), 1);
        const shade = `hsl(210 60% ${100 - 90 * depth}%)`;
        if (depth > 0) this.fillPeriod(period, top + height - (band + 1) * row, row, shade);
      }
    }
    for (const hz of [1, 3, 5, 7, 10]) this.label(`${hz} Hz`, top + height - (exam.bandsHz.indexOf(hz) + 0.5) * row);
  }

  drawSum() {
    const [top, height] = LANES.sum;
    const { axes, low, high, axisName, bandName, withoutWalking } = this.choice;
    const bars = this.periods.map((period) => [period, bandSum(period, axes, low, high)]).filter(([, mg]) => mg >= 0);
    const topMg = roundUp(Math.max(10, ...bars.map(([, mg]) => mg)));
    this.title(`${bandName} in milli-g, ${axisName}${withoutWalking ? "; grey is walking" : ""}`, "sum");
    for (const share of [0, 0.5, 1]) {
      this.fill(...this.view, top + height * (1 - share), 1, colour("rule"));
      this.label(topMg * share, top + height * (1 - share));
    }
    for (const [period, mg] of bars) {
      const tall = (height * mg) / topMg;
      this.fillPeriod(period, top + height - tall, tall, colour(withoutWalking && leftOut[period] ? "grey" : "orange"));
    }
  }

  drawTimeAxis() {
    const least = (70 * (this.view[1] - this.view[0])) / this.width;
    const step = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800].find((seconds) => seconds >= least) ?? 3600;
    const bottom = LANES.sum[0] + LANES.sum[1];
    for (let at = Math.ceil(this.view[0] / step) * step; at <= this.view[1]; at += step) {
      this.pen.fillStyle = colour("grey");
      this.pen.fillRect(this.x(at) - 0.5, bottom, 1, 4);
      this.text(clock(at), this.x(at), bottom + 13, this.x(at) > MARGIN.left + this.width - 8 ? "right" : "center");
    }
  }
}
