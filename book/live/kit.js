// The parts of a live figure. Its controls are the browser's own, so mouse, touch and keyboard all work.
const SVG_TAGS = ["svg", "g", "path", "circle", "rect", "text"];
const FINEST_BY_FINGER = 50; // steps of a slider; a finer one also gets buttons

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
    const alt = root.querySelector("img").alt, shown = [], untitled = [];
    const redraw = () => body.dispatchEvent(new Event("input"));
    const kit = {
      body,
      redraw,
      choice,
      slider: (parent, label, range, words) => slider(parent, label, range, words, shown),
      chart(height, parent = body, label = "") {
        const svg = add(parent, "svg", { height, role: "img", "aria-label": label || alt });
        if (!label) untitled.push(svg);
        return chart(svg);
      },
      button(parent, label, act) {
        const made = add(parent, "button", { type: "button" }, label);
        made.addEventListener("click", () => { act(); redraw(); });
        return made;
      },
      drag: (element, act, isHandle) => drag(element, (...place) => { act(...place); redraw(); }, isHandle),
    };
    const draw = build(kit, JSON.parse(root.dataset.given)); // if this fails, the picture stays
    const spoken = add(root, "div", { class: "spoken" });
    function update() {
      shown.forEach((show) => show());
      const words = draw(); // what the figure now shows, for a screen reader
      if (!words || words === spoken.textContent) return;
      Object.assign(spoken, { textContent: words, role: "status" });
      for (const svg of untitled) svg.setAttribute("aria-label", words);
    }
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
  const output = add(box, "output", { "aria-live": "off" });
  if ((range.max - range.min) / (range.step ?? 1) > FINEST_BY_FINGER) {
    for (const [by, sign, way] of [[-1, "−", "Lower"], [1, "+", "Raise"]]) {
      // The slider itself takes the arrow keys, so these are for a pointer alone.
      const nudge = add(box, "button", { type: "button", tabindex: -1, "aria-hidden": true, "data-nudge": way }, sign);
      nudge.addEventListener("click", () => {
        input.stepUp(by);
        input.dispatchEvent(new Event("input", { bubbles: true }));
      });
    }
  }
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

// Call `act(left, top, starts)` along a drag, in pixels from the element's corner. A finger acts by a tap, or by
// setting off sideways: one that sets off up or down is scrolling the page, unless it is on a handle.
function drag(element, act, isHandle = () => false) {
  let waiting;
  const placeOf = ({ clientX, clientY }) => {
    const box = element.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  };
  const actAt = (event, starts) => act(...placeOf(event), starts);
  const begin = () => { actAt(waiting, true); waiting = null; };
  element.style.touchAction = "pan-y pinch-zoom";
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    waiting = event;
    if (event.pointerType === "mouse" || isHandle(...placeOf(event))) begin();
  });
  element.addEventListener("touchmove", (event) => !waiting && event.touches.length === 1 && event.cancelable && event.preventDefault(), { passive: false });
  element.addEventListener("pointermove", (event) => {
    if (!event.buttons || !element.hasPointerCapture(event.pointerId)) return;
    if (waiting) {
      const across = Math.abs(event.clientX - waiting.clientX);
      if (across < 12 || across <= Math.abs(event.clientY - waiting.clientY)) return;
      begin();
    }
    actAt(event, false);
  });
  element.addEventListener("pointerup", () => waiting && begin());
  element.addEventListener("pointercancel", () => (waiting = null));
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
