// What show_line and show_image draw. The axes are those of the live figures.
function roundTicks(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (high - low <= 1e-9 * Math.abs(high)) [low, high] = [low - (Math.abs(low) || 1), high + (Math.abs(high) || 1)];
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = decade * [1, 2, 5, 10].find((each) => each * decade * 6 >= high - low), first = Math.ceil(low / step - 1e-6);
  const count = Math.floor(high / step + 1e-6) - first + 1;
  return { range: [low, high], ticks: Array.from({ length: count }, (_, at) => Number(((first + at) * step).toPrecision(10))) };
}

function drawLines(parent, { x, rows, square }) {
  const [across, up] = [roundTicks(x), roundTicks(rows.flat())];
  const span = ({ range }) => range.map((end) => Number(end.toPrecision(3))).join(" to ");
  const label = `${rows.length} by ${x.length} points, with x from ${span(across)} and y from ${span(up)}`;
  const svg = add(add(parent, "div", { class: "live" }), "svg", { height: 220, role: "img", "aria-label": label });
  const short = (tick) => (String(tick).length > 6 ? tick.toExponential() : tick);
  const scales = chart(svg).frame({
    xRange: across.range, yRange: up.range, xTicks: across.ticks.map(short), yTicks: up.ticks.map(short), yLabel: " ", square,
  });
  svg.setAttribute("viewBox", `0 0 ${svg.clientWidth} 220`); // so that it shrinks with the window
  rows.forEach((row, number) => {
    const isKnown = (at) => at >= 0 && x[at] !== null && row[at] !== null;
    const steps = row.map((y, at) => (isKnown(at) ? `${isKnown(at - 1) ? "L" : "M"}${scales.x(x[at])} ${scales.y(y)}h0` : ""));
    add(svg, "path", { class: `signal colour-${number % 4}`, d: steps.join("") });
  });
}

function drawImage(parent, { shape: [height, width], ink, low, high }) {
  const words = `${height} rows by ${width} columns, with row 0 at the bottom. No ink is ${low}, and full ink is ${high}.`;
  const canvas = add(parent, "canvas", { width, height, role: "img", "aria-label": "The table as an image" });
  const pixels = new ImageData(width, height);
  for (let at = 0; at < width * height; at++) pixels.data[4 * at + 3] = parseInt(ink.slice(2 * at, 2 * at + 2), 16);
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  canvas.style.width = `${18 * Math.min(Math.max(width / height, 0.5), 2)}rem`;
  canvas.classList.toggle("coarse", Math.max(width, height) < 150);
  add(parent, "p", { class: "note" }, words);
}
