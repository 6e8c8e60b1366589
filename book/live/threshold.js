// A threshold through the amplitudes, with the confusion matrix and the four rates that follow from it.
// With `plain`, for a reader who has met none of those terms, one sentence stands in their place.
function build(kit, { values, positive, stops: levels, start, label, plain }) {
  const { svg, frame } = kit.chart(plain ? 170 : 230), last = levels.length - 1;
  const input = kit.slider(kit.body, plain ? "Alarm above" : "Threshold", { min: 0, max: last, value: start }, (at) => levels[at]);
  const results = add(kit.body, "div", { class: "results" }), cells = {};
  const sentence = document.createElement("output");
  sentence.ariaLive = "off";
  if (plain) results.replaceWith(sentence);

  const matrix = add(results, "table"), heading = add(matrix, "tr");
  for (const words of ["Truth", "No alarm", "Alarm"]) add(heading, "th", { scope: "col" }, words);
  for (const [truth, ...names] of [["Positive", "FN", "TP"], ["Negative", "TN", "FP"]]) {
    const row = add(matrix, "tr");
    add(row, "th", { scope: "row" }, truth);
    for (const name of names) {
      const cell = add(row, "td", { class: name[0] === "F" ? "wrong" : "right" }, `${name} `);
      cells[name] = add(cell, "b", { "data-name": name });
    }
  }
  const list = add(results, "div", { class: "rates" }), bars = {};
  for (const name of ["Sensitivity", "Specificity", "Accuracy", "Balanced accuracy"]) {
    add(list, "span", {}, name);
    bars[name] = add(add(list, "span", { class: "bar" }), "span");
    cells[name] = add(list, "b", { "data-name": name });
  }

  let x;
  svg.classList.add("draggable");
  kit.drag(svg, (left) => {
    const distances = levels.map((level) => Math.abs(x(level) - left));
    input.value = distances.indexOf(Math.min(...distances));
  });

  let width, line, shade;
  function drawDots() {
    const decades = Math.log10(levels[last] / levels[0]), xTicks = [];
    for (let power = Math.floor(Math.log10(levels[0])); 10 ** power < levels[last]; power++) {
      for (const digit of decades < 3 ? [1, 2, 5] : [1]) xTicks.push(Number(`${digit}e${power}`));
    }
    const inside = xTicks.filter((tick) => levels[0] <= tick && tick <= levels[last]);
    const scales = frame({ xRange: [levels[0], levels[last]], yRange: [0, 2], xTicks: inside, label: plain ? "Size of the waves" : label, scale: Math.log });
    x = scales.x;
    shade = add(svg, "rect", { class: "shade", y: scales.y(2), height: scales.y(0) - scales.y(2) });
    values.forEach((value, at) => {
      const cy = scales.y(positive[at] + 0.1 + 0.8 * ((at * 0.618) % 1));
      add(svg, "circle", { class: positive[at] ? "positive" : "negative", cx: x(value), cy, r: 2.6 });
    });
    (plain ? ["Other", "Seizure"] : ["Negative", "Positive"]).forEach((name, row) => {
      add(svg, "text", { transform: `translate(24 ${scales.y(row + 0.5)}) rotate(-90)`, "text-anchor": "middle" }, name);
    });
    line = add(svg, "g", { class: "threshold" });
    add(line, "path", { d: `M0 ${scales.y(0)}V${scales.y(2)}` });
    add(line, "circle", { cy: scales.y(1), r: 7 });
  }

  return () => {
    if (width !== svg.clientWidth) drawDots(); // only then: a finger must not lose the dot that it is on
    width = svg.clientWidth;
    const level = levels[input.value], count = { TP: 0, FN: 0, FP: 0, TN: 0 };
    line.setAttribute("transform", `translate(${x(level)})`);
    shade.setAttribute("x", x(level));
    shade.setAttribute("width", x(levels[last]) - x(level));
    values.forEach((value, at) => count[value > level ? (positive[at] ? "TP" : "FP") : positive[at] ? "FN" : "TN"]++);
    const sensitivity = count.TP / (count.TP + count.FN), specificity = count.TN / (count.TN + count.FP);
    const rates = {
      Sensitivity: sensitivity,
      Specificity: specificity,
      Accuracy: (count.TP + count.TN) / values.length,
      "Balanced accuracy": (sensitivity + specificity) / 2,
    };
    sentence.value = `Caught: ${count.TP} of ${count.TP + count.FN}. False alarms: ${count.FP} of ${count.FP + count.TN}.`;
    for (const [name, number] of Object.entries(count)) cells[name].textContent = number;
    for (const [name, rate] of Object.entries(rates)) {
      cells[name].textContent = bars[name].style.width = `${(100 * rate).toFixed(1)}%`;
    }
    const scores = plain ? "" : Object.keys(rates).map((name) => ` ${name} ${cells[name].textContent}.`).join("");
    return `Each segment as a dot, cut by a line at ${level}. ${sentence.value}${scores}`;
  };
}
