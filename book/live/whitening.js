// Chunklets that the reader can move, the plane that whitens them, and a new point's nearest neighbour in each.
const LIMITS = [[-1, 13], [-5, 9]], STEP = 0.25, VARIANCE_FLOOR = 1e-8;

// The pooled covariance of points about the means of their groups, as [xx, xy, yy].
function covariance(points, groups) {
  const sums = [0, 0, 0];
  points.forEach((point, at) => {
    const members = points.filter((_, other) => groups[other] === groups[at]);
    const [x, y] = point.map((value, axis) => value - members.reduce((sum, each) => sum + each[axis], 0) / members.length);
    [x * x, x * y, y * y].forEach((product, entry) => (sums[entry] += product / points.length));
  });
  return sums;
}

// Chunklets that all lie one way have no spread across it, and whitening would divide by that.
function areParallel(points, chunklets) {
  const [xx, xy, yy] = covariance(points, chunklets);
  return xx + yy > 0 && xx * yy - xy * xy < VARIANCE_FLOOR * (xx + yy) ** 2;
}

// Returns the function that scales a vector along each axis of the chunklets' cloud by its deviation to a power.
// The vector is turned back afterwards. That changes no distance, and keeps the picture from spinning.
function stretcher(points, chunklets) {
  const total = covariance(points, points.map(() => 0)), within = covariance(points, chunklets);
  const floor = VARIANCE_FLOOR * (total[0] + total[2] || 1);
  const [xx, xy, yy] = within[0] + within[2] > floor ? within : total;
  const angle = Math.atan2(2 * xy, xx - yy) / 2, cos = Math.cos(angle), sin = Math.sin(angle);
  const middle = (xx + yy) / 2, half = Math.hypot((xx - yy) / 2, xy);
  const [long, short] = [middle + half, middle - half].map((variance) => Math.sqrt(Math.max(variance, floor)));
  return ([x, y], power) => {
    const along = (cos * x + sin * y) * long ** power, across = (cos * y - sin * x) * short ** power;
    return [cos * along - sin * across, sin * along + cos * across];
  };
}

// Square axes that hold some points, with room for their names.
function fitted(points) {
  const ends = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
  const half = 0.65 * Math.max(...ends.map(([low, high]) => high - low)), step = Math.ceil(half / 2);
  const [xRange, yRange] = ends.map(([low, high]) => [(low + high) / 2 - half, (low + high) / 2 + half]);
  const steps = half < 300 ? [-3, -2, -1, 0, 1, 2, 3].map((count) => count * step) : [0];
  const [xTicks, yTicks] = [xRange, yRange].map(([low, high]) => steps.filter((tick) => low <= tick && tick <= high));
  return { xRange, yRange, xTicks, yTicks, label: "Learnt units from the new point", yLabel: "Learnt units", square: true };
}

function build(kit, given) {
  const { chunklets } = given, start = [...given.points, given.query], places = structuredClone(start);
  const names = chunklets.map((each, at) => "AB"[each] + (at - chunklets.indexOf(each) + 1));
  const labels = [...names, "New"], query = names.length;

  const pair = add(kit.body, "div", { class: "pairs" });
  const [measured, whitened] = ["As measured", "Whitened"].map((title) => {
    const box = add(pair, "div");
    add(box, "b", { class: "title" }, title);
    return kit.chart(300, box, `The chunklets and the new point. ${title}.`);
  });
  const why = add(kit.body, "p", { class: "why" });
  const results = add(kit.body, "div", { class: "results" }), controls = add(results, "div");
  const chosen = kit.choice(controls, "Point", { ...labels });
  const sliders = LIMITS.map(([min, max], axis) => {
    const input = kit.slider(controls, `Feature ${axis + 1}`, { min, max, step: STEP, value: 0 }, (value) => value);
    input.addEventListener("input", () => (places[chosen.value][axis] = input.valueAsNumber));
    return input;
  });
  const follow = () => sliders.forEach((input, axis) => (input.value = places[chosen.value][axis]));
  chosen.addEventListener("input", follow);
  chosen.value = query;
  follow();
  kit.button(add(controls, "div", { class: "buttons" }), "Start again", () => {
    Object.assign(places, structuredClone(start));
    follow();
  });

  const table = add(results, "table"), heading = add(table, "tr");
  for (const words of ["Distance to", "As measured", "Whitened"]) add(heading, "th", { scope: "col" }, words);
  const cells = names.map((name) => {
    const row = add(table, "tr");
    add(row, "th", { scope: "row" }, name);
    return [add(row, "td"), add(row, "td")];
  });

  let scales;
  measured.svg.classList.add("movable");
  kit.drag(measured.svg, (left, top, starts) => {
    const place = [scales.xAt(left), scales.yAt(top)];
    if (starts) chosen.value = nearest(distances(places, place));
    places[chosen.value] = place.map((value, axis) => {
      const [min, max] = LIMITS[axis];
      return Math.min(Math.max(Math.round(value / STEP) * STEP, min), max);
    });
    follow();
  }, (left, top) => places.some(([x, y]) => Math.hypot(scales.x(x) - left, scales.y(y) - top) < 14));

  const distances = (points, [x, y]) => points.map((point) => Math.hypot(point[0] - x, point[1] - y));
  const nearest = (gaps) => gaps.indexOf(Math.min(...gaps));

  function draw({ svg }, { x, y }, points, patch, column) {
    const line = (corners) => "M" + corners.map((corner) => `${x(corner[0])} ${y(corner[1])}`).join("L");
    const gaps = distances(points.slice(0, query), points[query]), winner = nearest(gaps);
    add(svg, "path", { class: "patch", d: line(patch) });
    for (const each of new Set(chunklets)) {
      add(svg, "path", { class: `chunklet${each}`, d: line(points.filter((_, at) => chunklets[at] === each)) });
    }
    add(svg, "path", { class: "link", d: line([points[query], points[winner]]) });
    points.forEach(([across, up], at) => {
      const kind = at === query ? "query" : `chunklet${chunklets[at]}`;
      add(svg, "circle", { class: kind, cx: x(across), cy: y(up), r: at === +chosen.value ? 6.5 : 5, "data-point": labels[at] });
      const [right, down] = at === query ? [-22, -10] : [4, up < points[query][1] ? 22 : -11]; // clear of each other
      add(svg, "text", { x: x(across) + right, y: y(up) + down, "text-anchor": "middle" }, labels[at]);
    });
    gaps.forEach((gap, at) => {
      const cell = cells[at][column];
      cell.textContent = gap < 1000 ? gap.toFixed(2) : "over 1000";
      cell.className = at === winner ? "right" : "";
      cell.dataset.distance = gap;
    });
    return `${names[winner]}, at ${cells[winner][column].textContent}`;
  }

  return () => {
    const stretch = stretcher(places.slice(0, query), chunklets), [left, up] = places[query];
    const circle = Array.from({ length: 60 }, (_, at) => [Math.cos((at * Math.PI) / 30), Math.sin((at * Math.PI) / 30)]);
    const ellipse = circle.map((each) => stretch(each, 1)).map(([x, y]) => [left + x, up + y]);
    scales = measured.frame({
      xRange: LIMITS[0], yRange: LIMITS[1], xTicks: [0, 4, 8, 12], yTicks: [-4, 0, 4, 8],
      label: "Feature 1", yLabel: "Feature 2", square: true,
    });
    const before = draw(measured, scales, places, ellipse, 0);

    const moved = places.map(([x, y]) => stretch([x - left, y - up], -1));
    const after = draw(whitened, whitened.frame(fitted([...moved, ...circle])), moved, circle, 1);
    why.textContent = areParallel(places.slice(0, query), chunklets)
      ? "Here the chunklets are parallel. They show no spread across that direction, so any step across it counts as almost infinite."
      : `The nearest point is ${before} as measured, and ${after} once whitened.`;
    return why.textContent;
  };
}
