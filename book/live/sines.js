// A sum of sines and its amplitude spectrum, by the plain definition of the Fourier transform.
function build(kit, { waves, rate, samples, windows }) {
  const inTime = kit.chart(150), inFrequency = kit.chart(170), seconds = samples / rate;
  const range = windows ? { min: 8, max: 16, step: 0.25 } : { min: 1, max: 0.75 * rate, step: 1 / seconds };
  const sliders = add(kit.body, "div", { class: "pairs" });
  const controls = waves.map(([hertz, size], at) => [
    kit.slider(sliders, `Frequency ${at + 1}`, { ...range, value: hertz }, (value) => `${value} Hz`),
    kit.slider(sliders, `Amplitude ${at + 1}`, { min: 0, max: 1, step: 0.01, value: size }, (value) => value),
  ]);
  let hann = { checked: false };
  if (windows) {
    const label = add(kit.body, "label");
    hann = add(label, "input", { type: "checkbox", autocomplete: "off" });
    label.append(" Fade the ends with a Hann window");
  }
  const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
  const upTo = (count) => [...Array(count).keys()], turn = 2 * Math.PI;

  return () => {
    const weights = upTo(samples).map((n) => (hann.checked ? 0.5 - 0.5 * Math.cos((turn * n) / samples) : 1));
    const signal = weights.map(
      (weight, n) => weight * sum(controls.map(([hertz, size]) => size.value * Math.sin((turn * hertz.value * n) / rate))),
    );
    const spectrum = upTo(samples / 2 + 1).map((k) => {
      const match = (wave) => sum(signal.map((value, n) => value * wave((turn * k * n) / samples)));
      const twins = k === 0 || k === samples / 2 ? 1 : 2; // the two ends have no negative frequency
      return (twins * Math.hypot(match(Math.cos), match(Math.sin))) / sum(weights);
    });

    const reach = waves.length, xTicks = upTo(2 * seconds + 1).map((half) => half / 2);
    const time = inTime.frame({ xRange: [0, seconds], yRange: [-reach, reach], xTicks, yTicks: [-reach, 0, reach], label: "Time (s)" });
    add(inTime.svg, "path", { class: "signal", d: "M" + signal.map((value, n) => `${time.x(n / rate)} ${time.y(value)}`).join("L") });

    const { x, y } = inFrequency.frame({
      xRange: [0, rate / 2], yRange: [0, Math.max(1, ...spectrum)], yTicks: [0, 0.5, 1],
      xTicks: upTo(rate / 8 + 1).map((at) => 4 * at), label: "Frequency (Hz)",
    });
    spectrum.forEach((size, k) => {
      add(inFrequency.svg, "path", { class: "stem", d: `M${x(k / seconds)} ${y(0)}V${y(size)}`, "data-amplitude": size });
    });
    const peaks = spectrum.flatMap((size, k) => (size > Math.max(0.02, spectrum[k - 1] ?? 0, spectrum[k + 1] ?? 0) ? [`${size.toFixed(2)} at ${k / seconds} hertz`] : []));
    return `A sum of sines, above its spectrum. The peaks are: ${peaks.join(", ") || "none"}.`;
  };
}
