// Python, in a worker that the page can end. The build puts RUNTIME and SOURCES before this.
let loaded = 0;

// Pyodide reports no progress, so count what it fetches.
const plainFetch = self.fetch.bind(self);
self.fetch = async (...request) => {
  const response = await plainFetch(...request);
  if (!response.ok) postMessage({ kind: "failed", text: `${response.url} gave the error ${response.status}` });
  const counter = new WritableStream({ write: (piece) => postMessage({ kind: "loading", bytes: (loaded += piece.length) }) });
  response.clone().body?.pipeTo(counter).catch(fail);
  return response;
};

function fail(error) {
  postMessage({ kind: "failed", text: String(error.message ?? error).split("\n")[0] });
}

async function start() {
  const indexURL = new URL(RUNTIME.folder, location.href).href;
  const { loadPyodide } = await import(`${indexURL}pyodide.mjs`);
  const pyodide = await loadPyodide({ indexURL, packages: [RUNTIME.wheel ? indexURL + RUNTIME.wheel : "numpy"] });
  for (const [name, source] of Object.entries(SOURCES)) pyodide.FS.writeFile(name, source);
  pyodide.runPython("import runner; runner.set_up(); import output, numpy.fft, numpy.random");
  postMessage({ kind: "ready" });
  return pyodide.pyimport("runner").run;
}

const started = start();
started.catch(fail);
addEventListener("unhandledrejection", (event) => fail(event.reason));

addEventListener("message", async ({ data: { number, request } }) => {
  const run = await started;
  try {
    const ok = run(JSON.stringify(request), (message) => postMessage({ number, ...JSON.parse(message) }));
    postMessage({ number, kind: "ended", ok });
  } catch {
    postMessage({ kind: "crashed" });
  }
});
