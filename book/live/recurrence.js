// A signal, its recurrence plot and the twelve measures, with the conventions of eegrep.rqa.
const DISTANCES = {
  max: "Maximum", min: "Minimum", euclidean: "Euclidean", manhattan: "Manhattan", mahalanobis: "Mahalanobis",
};
const MEASURES = ["RR", "DET", "L", "Lmax", "ENTR", "LAM", "TT", "Vmax", "T1", "T2", "RTE", "Trans"];
const PLOT_HEIGHT = 330; // less on a phone, where the square is narrower

const upTo = (count) => [...Array(count).keys()];
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const largest = (numbers) => numbers.reduce((most, each) => Math.max(most, each), 0);
const ratio = (part, whole) => (whole ? part / whole : 0);
const mean = (numbers) => ratio(sum(numbers), numbers.length);
const dot = (first, second) => sum(first.map((value, at) => value * second[at]));
const steps = (places) => places.slice(1).map((place, at) => place - places[at]);

function centred(values) {
  const middle = mean(values);
  return values.map((value) => value - middle);
}

function standardised(signal) {
  const values = centred(signal), deviation = Math.sqrt(dot(values, values) / values.length);
  return values.map((value) => value / deviation);
}

// Uncorrelated coordinates of variance 1, in which the Euclidean distance is the Mahalanobis distance.
function whitened(coordinates) {
  const done = [], freedom = coordinates[0].length - 1;
  for (const coordinate of coordinates) {
    let rest = centred(coordinate);
    for (const earlier of done) {
      const overlap = dot(rest, earlier) / freedom;
      rest = rest.map((value, at) => value - overlap * earlier[at]);
    }
    const variance = dot(rest, rest) / freedom;
    if (variance > 1e-10) done.push(rest.map((value) => value / Math.sqrt(variance))); // a sine fills only two
  }
  return done;
}

// The distance between every two states of a signal.
function distanceTable(signal, dim, delay, norm) {
  const size = signal.length - (dim - 1) * delay;
  const delayed = upTo(dim).map((k) => signal.slice(k * delay, k * delay + size));
  const coordinates = norm === "mahalanobis" ? whitened(delayed) : delayed;
  const isRoot = norm === "euclidean" || norm === "mahalanobis";
  const combine = isRoot ? (total, gap) => total + gap * gap : { max: Math.max, min: Math.min, manhattan: (a, b) => a + b }[norm];
  const distance = (i, j) => {
    let total = norm === "min" ? Infinity : 0;
    for (const each of coordinates) total = combine(total, Math.abs(each[i] - each[j]));
    return isRoot ? Math.sqrt(total) : total;
  };
  const states = upTo(size);
  return states.map((i) => states.map((j) => distance(i, j)));
}

// Where each unbroken run of dots starts, and how long it is.
function runsOf(cells) {
  const runs = [];
  cells.forEach((isDot, at) => {
    if (isDot && cells[at - 1]) runs.at(-1).length++;
    else if (isDot) runs.push({ start: at, length: 1 });
  });
  return runs;
}

function entropy(lengths) {
  const counts = new Map();
  for (const length of lengths) counts.set(length, (counts.get(length) ?? 0) + 1);
  return sum([...counts.values()].map((count) => (count / lengths.length) * Math.log(lengths.length / count)));
}

function transitivity(plot, neighbours) {
  let linked = 0, pairs = 0;
  for (const own of neighbours) {
    for (let a = 0; a < own.length; a++) for (let b = 0; b < a; b++) if (plot[own[a]][own[b]]) linked++;
    pairs += (own.length * (own.length - 1)) / 2;
  }
  return ratio(linked, pairs);
}

// The measures of a plot whose main diagonal is erased.
function measuresOf(plot) {
  const size = plot.length, columns = plot.map(runsOf);
  const neighbours = plot.map((column) => upTo(size).filter((j) => column[j]));
  const dots = sum(neighbours.map((own) => own.length));
  const lines = (runs) => runs.flat().map((run) => run.length).filter((length) => length >= 2);
  const diagonal = lines(upTo(size).map((offset) => runsOf(upTo(size - offset).map((i) => plot[i][i + offset]))));
  const vertical = lines(columns), returns = neighbours.flatMap(steps);
  const gaps = returns.filter((step) => step > 1).map((step) => step - 1);
  return {
    RR: dots / (size * (size - 1)),
    DET: ratio(2 * sum(diagonal), dots), // each line has a mirror image
    L: mean(diagonal),
    Lmax: largest(diagonal),
    ENTR: entropy(diagonal),
    LAM: ratio(sum(vertical), dots),
    TT: mean(vertical),
    Vmax: largest(vertical),
    T1: mean(returns),
    T2: mean(columns.flatMap((runs) => steps(runs.map((run) => run.start)))),
    RTE: ratio(entropy(gaps), Math.log(largest(gaps) || 1)),
    Trans: transitivity(plot, neighbours),
  };
}

function build(kit, { signals, start }) {
  const names = Object.keys(signals), samples = signals[names[0]].length;
  const ticks = (end) => upTo(Math.ceil(end / 50)).map((at) => 50 * at), plain = (value) => value;

  const trace = kit.chart(130, kit.body, "The signal, with the samples of two states marked.");
  const halves = add(kit.body, "div", { class: "results" });
  const picture = kit.chart(PLOT_HEIGHT, halves, "The recurrence plot."), side = add(halves, "div");
  const which = kit.choice(side, "Signal", Object.fromEntries(names.map((name) => [name, name])));
  const norm = kit.choice(side, "Distance", DISTANCES);
  const delay = kit.slider(side, "Delay", { min: 1, max: 20, value: start.delay }, plain);
  const dim = kit.slider(side, "Dimension", { min: 1, max: 8, value: start.dim }, plain);
  const threshold = kit.slider(side, "Threshold", { min: 0.05, max: 3, step: 0.05, value: start.threshold }, plain);
  const list = add(side, "div", { class: "measures" });
  const cells = MEASURES.map((name) => add(add(list, "span", {}, name), "b", { "data-name": name }));
  const pointers = add(kit.body, "div", { class: "pairs" });
  const pair = [["State i", 30], ["State j", 70]].map(
    ([label, value]) => kit.slider(pointers, label, { min: 0, max: samples - 1, value }, plain),
  );
  const verdict = add(kit.body, "p", { class: "pair" });

  let signal, distances, plot, axes, cross;
  picture.svg.classList.add("pointable");
  kit.drag(picture.svg, (left, top) => {
    pair[0].value = Math.round(axes.xAt(left));
    pair[1].value = Math.round(axes.yAt(top));
  });

  function embed() {
    signal = standardised(signals[which.value]);
    distances = distanceTable(signal, dim.valueAsNumber, delay.valueAsNumber, norm.value);
    for (const slider of pair) slider.max = distances.length - 1;
    requestAnimationFrame(kit.redraw); // a lower maximum may have moved those sliders, and their labels must follow
  }

  function measure() {
    const level = threshold.valueAsNumber;
    plot = distances.map((column) => column.map((distance) => distance < level));
    const found = measuresOf(plot.map((column, i) => column.map((isDot, j) => isDot && i !== j)));
    MEASURES.forEach((name, at) => {
      cells[at].textContent = Number(found[name].toPrecision(3));
      cells[at].dataset.value = found[name];
    });
  }

  function drawPlot() {
    picture.svg.setAttribute("height", Math.min(PLOT_HEIGHT, Math.max(picture.svg.clientWidth, 200) - 16));
    const range = [-0.5, plot.length - 0.5], marks = ticks(plot.length);
    axes = picture.frame({
      xRange: range, yRange: range, xTicks: marks, yTicks: marks, label: "State i", yLabel: "State j", square: true,
    });
    const { x, y } = axes;
    const bars = plot.flatMap((column, i) => runsOf(column).map(({ start: j, length }) => `M${i} ${j - 0.5}v${length}`));
    const transform = `translate(${x(0)} ${y(0)}) scale(${x(1) - x(0)} ${y(1) - y(0)})`;
    add(picture.svg, "path", { class: "dots", d: bars.join(""), transform });
    cross = add(picture.svg, "g");
  }

  function drawPair() {
    const [i, j] = pair.map((slider) => slider.valueAsNumber);
    cross.replaceChildren();
    add(cross, "path", { class: "guide", d: `M${axes.x(i)} ${axes.y(-0.5)}V${axes.y(j)}H${axes.x(-0.5)}` });
    add(cross, "circle", { class: "picked", cx: axes.x(i), cy: axes.y(j), r: 6 });

    const reach = Math.ceil(largest(signal.map(Math.abs)));
    const { x, y } = trace.frame({
      xRange: [0, samples], yRange: [-reach, reach], xTicks: ticks(samples), yTicks: [-reach, 0, reach], label: "Sample",
    });
    add(trace.svg, "path", { class: "signal", d: "M" + signal.map((value, n) => `${x(n)} ${y(value)}`).join("L") });
    for (const [state, kind] of [[i, "first"], [j, "second"]]) {
      for (const k of upTo(dim.valueAsNumber)) {
        const n = state + k * delay.valueAsNumber;
        add(trace.svg, "circle", { class: kind, cx: x(n), cy: y(signal[n]), r: 4.5 });
      }
    }
    verdict.textContent = `States ${i} and ${j} are ${distances[i][j].toFixed(2)} apart: ${plot[i][j] ? "a dot" : "no dot"}.`;
  }

  // Each stage runs only if its own inputs, or those of an earlier stage, have changed.
  const stages = [
    [embed, () => [which.value, norm.value, dim.value, delay.value]],
    [measure, () => [threshold.value]],
    [drawPlot, () => [picture.svg.clientWidth]],
    [drawPair, () => pair.map((slider) => slider.value)],
  ];
  const before = [];
  return () => {
    let stale = false;
    stages.forEach(([run, inputs], at) => {
      stale ||= before[at] !== inputs().join();
      if (stale) run();
      before[at] = inputs().join();
    });
    return `${["RR", "DET", "LAM"].map((name) => `${name} ${cells[MEASURES.indexOf(name)].textContent}`).join(", ")}. ${verdict.textContent}`;
  };
}
