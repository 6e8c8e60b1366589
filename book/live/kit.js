// The parts of a live figure. Its controls are the browser's own, so mouse, touch and keyboard all work.
const SVG_TAGS = ["svg", "g", "path", "circle", "rect", "text"];

function add(parent, tag, attributes = {}, words = "") {
  const made = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = words;
  return parent.appendChild(made);
}

function mount(name, build) {
  for (const root of document.querySelectorAll(`.live[data-live="${name}"]:not(.running)`)) {
    const still = root.firstElementChild, body = document.createElement("div");
    const alt = root.querySelector("img").alt, shown = [];
    const redraw = () => body.dispatchEvent(new Event("input"));
    const kit = {
      body,
      redraw,
      choice,
      slider: (parent, label, range, words) => slider(parent, label, range, words, shown),
      chart: (height, parent = body, label = alt) => chart(add(parent, "svg", { height, role: "img", "aria-label": label })),
      button(parent, label, act) {
        const made = add(parent, "button", { type: "button" }, label);
        made.addEventListener("click", () => { act(); redraw(); });
        return made;
      },
      drag: (element, act) => drag(element, (...place) => { act(...place); redraw(); }),
    };
    const draw = build(kit, JSON.parse(root.dataset.given)); // if this fails, the picture stays
    const update = () => { shown.forEach((show) => show()); draw(); };
    still.replaceWith(body);
    root.classList.add("running");
    body.addEventListener("input", update);
    body.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
    new ResizeObserver(() => requestAnimationFrame(update)).observe(body);
    update();
  }
}

// A labelled slider. `words` turns its position into what stands beside it.
function slider(parent, label, { value, ...range }, words, shown) {
  const box = add(parent, "label", { class: "slider" });
  add(box, "span", {}, label);
  const input = add(box, "input", { type: "range", autocomplete: "off", "aria-label": label, ...range });
  const output = add(box, "output");
  input.value = value;
  shown.push(() => input.setAttribute("aria-valuetext", (output.value = words(input.valueAsNumber))));
  return input;
}

// A labelled list to choose from. `options` maps each value to its words.
function choice(parent, label, options) {
  const box = add(parent, "label", { class: "choice" });
  add(box, "span", {}, label);
  const select = add(box, "select", { autocomplete: "off", "aria-label": label });
  for (const [value, words] of Object.entries(options)) add(select, "option", { value }, words);
  return select;
}

// While a button or a finger is down, call `act(left, top, starts)`, in pixels from the element's corner.
function drag(element, act) {
  for (const type of ["pointerdown", "pointermove"]) {
    element.addEventListener(type, (event) => {
      if (!event.buttons) return;
      element.setPointerCapture(event.pointerId);
      const box = element.getBoundingClientRect();
      act(event.clientX - box.left, event.clientY - box.top, type === "pointerdown");
    });
  }
}

// Axes in real pixels, so that their type keeps its size on a phone. `frame` clears them and gives the scales,
// with their inverses for linear axes. With `square`, the axes are as wide as they are high.
function chart(svg) {
  const right = 12, top = 8, bottom = 40;
  function frame({ xRange, yRange, xTicks, yTicks = [], label, yLabel, square, scale = (value) => value }) {
    const margin = yLabel ? 52 : 34, room = Math.max(svg.clientWidth, 200) - margin - right;
    const tallest = svg.getAttribute("height") - top - bottom;
    const [wide, high] = square ? Array(2).fill(Math.min(room, tallest)) : [room, tallest];
    const left = margin + (room - wide) / 2, floor = top + high;
    const share = (value, [low, high], by) => (by(value) - by(low)) / (by(high) - by(low));
    const x = (value) => left + wide * share(value, xRange, scale);
    const y = (value) => floor - high * share(value, yRange, (each) => each);
    const xAt = (pixel) => xRange[0] + ((xRange[1] - xRange[0]) * (pixel - left)) / wide;
    const yAt = (pixel) => yRange[0] + ((yRange[1] - yRange[0]) * (floor - pixel)) / high;
    const centred = { "text-anchor": "middle" };
    svg.replaceChildren();
    add(svg, "path", { class: "axis", d: `M${left} ${top}V${floor}h${wide}` });
    for (const tick of xTicks) {
      add(svg, "path", { class: "axis", d: `M${x(tick)} ${floor}v4` });
      add(svg, "text", { x: x(tick), y: floor + 18, ...centred }, tick);
    }
    for (const tick of yTicks) add(svg, "text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, tick);
    add(svg, "text", { x: left + wide / 2, y: floor + 35, ...centred }, label);
    if (yLabel) add(svg, "text", { transform: `translate(${left - 38} ${top + high / 2}) rotate(-90)`, ...centred }, yLabel);
    return { x, y, xAt, yAt };
  }
  return { svg, frame };
}
