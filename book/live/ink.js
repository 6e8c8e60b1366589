// A plane on which the reader drops ink, with the narrow path and the spread of each column.
const MAX_RADIUS = 8;
const ROUNDING = 1e-9;
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

// The ink that a drop leaves in the cell that lies i across and j up from its centre.
const SHAPES = {
  gaussian: (i, j, radius) => Math.exp(-(i * i + j * j) / (2 * ((2 * Math.SQRT2 * radius) / 3.5) ** 2)),
  cone: (i, j, radius) => Math.max(1 - Math.hypot(i, j) / (radius + 1), 0),
  pyramid: (i, j, radius) => 1 - Math.max(Math.abs(i), Math.abs(j)) / (radius + 1),
};

// The place of the narrow path in a column of ink. Where several places tie, it takes their middle.
const PATHS = {
  median(column) {
    const total = sum(column);
    const firstPast = (share) => {
      let below = 0;
      return column.findIndex((ink) => (below += ink) >= share * total);
    };
    return (firstPast(0.5 - ROUNDING) + firstPast(0.5 + ROUNDING)) / 2;
  },
  mean: (column) => sum(column.map((ink, at) => ink * at)) / sum(column),
  max(column) {
    const most = Math.max(...column);
    return PATHS.mean(column.map((ink) => Number(ink >= most * (1 - ROUNDING))));
  },
};

// The plane as a list of columns, each with a margin of `radius` cells below and above.
function spreadInk(drops, size, radius, shape) {
  const plane = Array.from({ length: size }, () => Array(size + 2 * radius).fill(0));
  for (const [across, up] of drops) {
    for (let i = Math.max(-radius, -across); i <= radius && across + i < size; i++) {
      for (let j = -radius; j <= radius; j++) plane[across + i][up + j + radius] += shape(i, j, radius);
    }
  }
  return plane;
}

// A column's path and spread in levels, or null if it has no ink above the threshold.
function readColumn(column, radius, findPath, threshold) {
  const inked = column.flatMap((ink, at) => (ink > threshold ? [at] : []));
  return inked.length ? { path: findPath(column) - radius, spread: inked.at(-1) - inked[0] + 1 } : null;
}

function build(kit, { size, radius: firstRadius, drops: toy }) {
  const sheet = kit.chart(330), bars = kit.chart(125, kit.body, "The spread of each column.");
  const readout = add(kit.body, "p", { class: "readout" });
  const pen = add(kit.body, "div", { class: "pairs" }), levels = { min: 0, max: size - 1, value: size / 2 };
  const across = kit.slider(pen, "Input level", levels, String), up = kit.slider(pen, "Output level", levels, String);

  let drops = [...toy];
  const dropAtPen = () => drops.push([across.valueAsNumber, up.valueAsNumber]);
  const buttons = add(kit.body, "div", { class: "buttons" });

  const settings = add(kit.body, "div", { class: "pairs" });
  const radius = kit.slider(settings, "Radius", { min: 1, max: MAX_RADIUS, value: firstRadius }, String);
  const threshold = kit.slider(settings, "Threshold", { min: 0, max: 2, step: 0.05, value: 0 }, String);
  const shape = kit.choice(settings, "Shape", { gaussian: "Gaussian", cone: "Cone", pyramid: "Pyramid" });
  const kind = kit.choice(settings, "Path", { median: "Median", mean: "Mean", max: "Maximum" });

  // Undo takes back a whole stroke, or whatever a button did.
  const controls = [across, up, radius, threshold, shape, kind], earlier = [];
  const state = () => ({ inked: [...drops], values: controls.map((each) => each.value) }), first = state();
  const remember = (only = {}) => earlier.push({ ...state(), ...only });
  function restore({ inked, values }) {
    drops = [...inked];
    values.forEach((value, at) => (controls[at].value = value));
  }
  kit.button(buttons, "Drop ink", () => { remember({ values: [] }); dropAtPen(); });
  kit.button(buttons, "Undo", () => earlier.length && restore(earlier.pop()));
  kit.button(buttons, "Clear", () => { remember({ values: [] }); drops = []; });
  kit.button(buttons, "Reset", () => { remember(); restore(first); });

  let scales, isNewStroke;
  sheet.svg.classList.add("sheet");
  kit.drag(sheet.svg, (left, top, starts) => {
    const cell = [Math.round(scales.xAt(left)), Math.round(scales.yAt(top))];
    const isOnPlane = cell.every((level) => 0 <= level && level < size);
    const hasMoved = cell[0] !== across.valueAsNumber || cell[1] !== up.valueAsNumber;
    isNewStroke ||= starts;
    if (isOnPlane && (isNewStroke || hasMoved)) {
      if (isNewStroke) remember({ values: [] });
      isNewStroke = false;
      [across.value, up.value] = cell;
      dropAtPen();
    }
  });

  const ticks = [0, 10, 20, 30, size - 1];
  const columnAxis = { xRange: [-0.5, size - 0.5], xTicks: ticks, label: "Input level" };
  const box = ({ x, y }, column, low, high) => (
    { x: x(column - 0.5), width: x(1) - x(0), y: y(high), height: y(low) - y(high) }
  );

  function drawPlane(plane, columns, reach) {
    const yRange = [-reach - 0.5, size + reach - 0.5];
    scales = sheet.frame({ ...columnAxis, yRange, yTicks: ticks, yLabel: "Output level" });
    const { x, y } = scales, most = Math.max(2, ...plane.flat());
    const paper = { ...box(scales, 0, -0.5, size - 0.5), width: x(size) - x(0) };
    add(sheet.svg, "rect", { class: "paper", ...paper });
    plane.forEach((column, at) => column.forEach((ink, row) => {
      const cell = box(scales, at, row - reach - 0.5, row - reach + 0.5);
      if (ink > 0) add(sheet.svg, "rect", { class: "ink", opacity: 0.9 * Math.sqrt(ink / most), ...cell });
    }));
    add(sheet.svg, "rect", { class: "shade", ...box(scales, across.valueAsNumber, ...yRange) });
    for (const [u, v] of drops) add(sheet.svg, "circle", { class: "point", cx: x(u), cy: y(v), r: 1.5 });
    // The line breaks off at a blank column.
    const pieces = columns.map((each, at) => (each ? `${columns[at - 1] ? "L" : "M"}${x(at)} ${y(each.path)}h0` : ""));
    add(sheet.svg, "path", { class: "narrow", d: pieces.join("") });
    add(sheet.svg, "circle", { class: "pen", cx: x(across.valueAsNumber), cy: y(up.valueAsNumber), r: 7 });
  }

  function drawSpreads(columns) {
    const yRange = [0, size + 2 * MAX_RADIUS];
    const axes = bars.frame({ ...columnAxis, yRange, yTicks: [0, 20, 40], yLabel: "Spread" });
    columns.forEach((each, at) => {
      if (!each) return;
      const numbers = { "data-column": at, "data-path": each.path, "data-spread": each.spread };
      const look = at === across.valueAsNumber ? "spread chosen" : "spread";
      add(bars.svg, "rect", { class: look, ...box(axes, at, 0, each.spread), ...numbers });
    });
  }

  return () => {
    const reach = radius.valueAsNumber, plane = spreadInk(drops, size, reach, SHAPES[shape.value]);
    const columns = plane.map((column) => readColumn(column, reach, PATHS[kind.value], threshold.valueAsNumber));
    drawPlane(plane, columns, reach);
    drawSpreads(columns);
    const here = columns[across.valueAsNumber];
    const words = here ? `path ${Number(here.path.toFixed(1))}, spread ${here.spread}` : "blank";
    readout.textContent = `Drops: ${drops.length}. Column ${across.value}: ${words}.`;
    return `A plane of ink. ${readout.textContent}`;
  };
}
