// Two tones, sifted a step at a time. The envelopes and the stopping rule are those of the EMD-signal package.
const total = (numbers) => numbers.reduce((sum, each) => sum + each, 0);
const energy = (signal) => total(signal.map((value) => value ** 2));
const minus = (first, second) => first.map((value, n) => value - second[n]);

// The sample numbers of the local maxima (side 1) or minima (side -1).
function extremes(x, side) {
  return [...x.keys()].filter((n) => side * (x[n] - x[n - 1]) > 0 && side * (x[n] - x[n + 1]) > 0);
}

// Two more maxima or minima before the start, as [sample, value], found by mirroring the first ones.
function mirrored(x, side) {
  const leading = extremes(x, 1)[0] < extremes(x, -1)[0] ? 1 : -1; // the kind that comes first
  const first = extremes(x, leading), second = extremes(x, -leading);
  let mirror = first[0], same = first.slice(1, 3), opposite = second.slice(0, 2);
  const startIsExtreme = leading * x[0] <= leading * x[second[0]];
  const fallsShort = 2 * mirror > Math.min(same.at(-1), opposite.at(-1));
  if (startIsExtreme) opposite = [0, second[0]];
  if (startIsExtreme || fallsShort) [mirror, same] = [0, first.slice(0, 2)];
  return (side === leading ? same : opposite).map((n) => [2 * mirror - n, x[n]]);
}

// The not-a-knot cubic spline through four or more [sample, value], at samples 0 to count - 1.
function spline(knots, count) {
  const widths = knots.slice(1).map(([at], k) => at - knots[k][0]), last = widths.length;
  const rises = widths.map((width, k) => (knots[k + 1][1] - knots[k][1]) / width);
  const atEnd = ([outer, inner], [outerRise, innerRise]) =>
    ((3 * outer + 2 * inner) * inner * outerRise + outer ** 2 * innerRise) / (outer + inner);

  // An equation for each knot ties its slope to those of its neighbours.
  const rows = knots.map((_, k) => {
    if (k === 0) return { own: widths[1], next: widths[0] + widths[1], sum: atEnd(widths, rises) };
    const [left, right] = [widths[k - 1], widths[k]];
    if (k < last) return { previous: right, own: 2 * (left + right), next: left, sum: 3 * (right * rises[k - 1] + left * rises[k]) };
    return { previous: left + widths[k - 2], own: widths[k - 2], sum: atEnd([left, widths[k - 2]], [rises[k - 1], rises[k - 2]]) };
  });
  for (let k = 1; k <= last; k++) {
    const factor = rows[k].previous / rows[k - 1].own;
    rows[k].own -= factor * rows[k - 1].next;
    rows[k].sum -= factor * rows[k - 1].sum;
  }
  const slopes = [];
  for (let k = last; k >= 0; k--) slopes[k] = (rows[k].sum - (k < last ? rows[k].next * slopes[k + 1] : 0)) / rows[k].own;

  let k = 0;
  return Array.from({ length: count }, (_, n) => {
    while (k < last - 1 && n >= knots[k + 1][0]) k++;
    const since = n - knots[k][0], share = since / widths[k];
    const bend = (slopes[k] - rises[k]) * (1 - share) - (slopes[k + 1] - rises[k]) * share;
    return knots[k][1] + since * (rises[k] + (1 - share) * bend);
  });
}

function envelope(x, side) {
  const after = mirrored([...x].reverse(), side).map(([n, value]) => [x.length - 1 - n, value]);
  return spline([...mirrored(x, side).reverse(), ...extremes(x, side).map((n) => [n, x[n]]), ...after], x.length);
}

function mayStop(before, after) {
  const onTheirSides = [1, -1].every((side) => extremes(before, side).every((n) => side * before[n] >= 0));
  const crossings = after.filter((value, n) => value * after[n + 1] < 0).length;
  const turns = extremes(after, 1).length + extremes(after, -1).length;
  return onTheirSides && energy(minus(before, after)) < 0.2 * energy(before) && Math.abs(turns - crossings) <= 1;
}

// The signal with its envelopes after 0, 1, 2 and more steps.
function sift(signal, steps) {
  const stages = [];
  for (let left = signal; stages.length <= steps; left = minus(left, stages.at(-1).mean)) {
    const upper = envelope(left, 1), lower = envelope(left, -1);
    stages.push({ left, upper, lower, mean: upper.map((value, n) => (value + lower[n]) / 2) });
  }
  return stages;
}

function build(kit, { tones, rate, samples, shown: [from, to] }) {
  const MOST_STEPS = 30, PARTED_PERCENT = 10;
  function titledChart(height, title, keys) {
    const line = add(kit.body, "div", { class: "keys" });
    add(line, "b", {}, title);
    for (const [kind, words] of Object.entries(keys)) add(line, "span", { class: `key-${kind}` }, words);
    return kit.chart(height, kit.body, title);
  }
  const above = titledChart(190, "What is left", { signal: "the signal", edge: "envelopes", mean: "their mean" });
  const below = titledChart(140, "Taken out so far", { taken: "the means, added up", target: "the slow tone" });
  const status = add(kit.body, "p", { class: "status" });
  const steps = kit.slider(kit.body, "Steps", { min: 0, max: MOST_STEPS, value: 0 }, (value) => value);
  const buttons = add(kit.body, "div", { class: "buttons" });
  kit.button(buttons, "Sift once", () => steps.stepUp());
  kit.button(buttons, "Start again", () => (steps.value = 0));
  const sliders = add(kit.body, "div", { class: "pairs" });
  const controls = [["Fast", 6, 12], ["Slow", 1, 5.9]].map(([name, min, max], at) => [
    kit.slider(sliders, `${name} frequency`, { min, max, step: 0.1, value: tones[at][0] }, (value) => `${value} Hz`),
    kit.slider(sliders, `${name} amplitude`, { min: 0.2, max: 4, step: 0.1, value: tones[at][1] }, (value) => value),
  ]);

  function plot(chart, reach, curves) {
    const xTicks = [from, (from + to) / 2, to].map((n) => n / rate), whole = Math.floor(reach);
    const { x, y } = chart.frame({ xRange: [from / rate, to / rate], yRange: [-reach, reach], xTicks, yTicks: [-whole, 0, whole], label: "Time (s)" });
    for (const [kind, signal] of curves) {
      const values = signal.slice(from, to), points = values.map((value, n) => `${x((from + n) / rate)} ${y(value)}`);
      add(chart.svg, "path", { class: kind, d: `M${points.join("L")}`, "data-values": JSON.stringify(values) });
    }
    return (signal, n) => add(chart.svg, "circle", { class: "extreme", cx: x(n / rate), cy: y(signal[n]), r: 2.5 });
  }

  let setting, slow, stages;
  return () => {
    const chosen = controls.map((pair) => pair.map((input) => input.valueAsNumber));
    if (setting !== String(chosen)) {
      const [fast, other] = chosen.map(([hertz, size], at) =>
        Array.from({ length: samples }, (_, n) => size * Math.cos((2 * Math.PI * hertz * n) / rate + tones[at][2])),
      );
      [setting, slow] = [String(chosen), other];
      stages = sift(fast.map((value, n) => value + slow[n]), MOST_STEPS);
    }
    const { left, upper, lower, mean } = stages[steps.value], taken = minus(stages[0].left, left);
    const reach = Math.max(1, 1.1 * (chosen[0][1] + chosen[1][1]));
    const mark = plot(above, reach, [["edge", upper], ["edge", lower], ["signal", left], ["mean", mean]]);
    for (const n of [...extremes(left, 1), ...extremes(left, -1)]) if (from <= n && n < to) mark(left, n);
    plot(below, Math.max(1, 1.2 * chosen[1][1]), [["taken", taken], ["target", slow]]);

    const error = Math.round(100 * Math.sqrt(energy(minus(taken, slow).slice(from, to)) / energy(slow.slice(from, to))));
    const stop = stages.findIndex((stage, at) => at > 0 && mayStop(stages[at - 1].left, stage.left));
    const rule = stop < 0 ? `The stopping rule is not met in ${MOST_STEPS} steps.` : `The stopping rule is met at step ${stop}.`;
    const words = `Error ${error}%: the tones have ${error < PARTED_PERCENT ? "" : "not "}parted. ${rule}`;
    status.textContent = words;
    return `Step ${steps.value}. ${words}`;
  };
}
