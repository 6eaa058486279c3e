/** Answers the page's one request, in a worker's script. */
export function answerInWorker<Request>(compute: (request: Request) => unknown): void {
  self.onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      self.postMessage(await compute(data));
    } catch (error) {
      // A rejected promise would never reach the page.
      reportError(error);
    }
  };
}

const running = new Map<string, Worker>();

/**
 * Sends a request to a script that calls `answerInWorker`, so that the page stays responsive. A newer request
 * to the same script stops the older one, whose promise then never settles.
 */
export function askWorker<Answer>(scriptUrl: string, request: unknown): Promise<Answer> {
  stopWorker(scriptUrl);
  const worker = new Worker(scriptUrl, { type: "module" });
  running.set(scriptUrl, worker);
  document.body.ariaBusy = "true";
  return new Promise<Answer>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Answer>) => resolve(data);
    worker.onerror = ({ message }) =>
      reject(new Error(`Could not recompute: ${message ?? "the script did not load"}`));
    worker.postMessage(request);
  }).finally(() => stopWorker(scriptUrl));
}

export function stopWorker(scriptUrl: string): void {
  running.get(scriptUrl)?.terminate();
  running.delete(scriptUrl);
  if (running.size === 0) document.body.ariaBusy = null;
}
