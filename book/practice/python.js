// The page's side of the worker. Nothing is fetched until the first run.
const python = (() => {
  const listeners = new Map(); // of the runs that have not ended, by their numbers
  let worker, isReady = false, runs = 0;

  function start() {
    worker = new Worker(new URL(BOOK.worker, ROOT), { type: "module" });
    worker.addEventListener("error", () => end({ kind: "failed", text: "its worker did not start" }));
    worker.addEventListener("message", ({ data, target }) => {
      if (target !== worker) return;
      isReady ||= data.kind === "ready";
      if (data.kind === "failed" || data.kind === "crashed") end(data);
      else if (data.number) listeners.get(data.number)?.(data);
      else listeners.forEach((hear) => hear(data));
      if (data.kind === "ended") listeners.delete(data.number);
    });
  }

  function end(message) {
    worker?.terminate();
    worker = null;
    isReady = false;
    listeners.forEach((hear) => hear(message));
    listeners.clear();
  }

  return {
    run(request, hear) {
      listeners.set(++runs, hear);
      hear(isReady ? { kind: "ready" } : { kind: "loading", bytes: 0 });
      try {
        if (!worker) start();
        worker.postMessage({ number: runs, request });
      } catch (error) {
        end({ kind: "failed", text: error.message });
      }
    },
    stop() {
      const wasReady = isReady;
      end({ kind: "stopped" });
      if (wasReady) start(); // while the reader mends the loop
    },
  };
})();
