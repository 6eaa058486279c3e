import { workerData } from "node:worker_threads";
import { importCompiled } from "../../compiled.js";

const { port, answered } = workerData;
// The libraries print their own faults, with text from the file.
console.log = console.warn = console.error = () => {};

port.on("message", async ({ name, file, request }) => {
  try {
    const { decoders } = await importCompiled("decoder-thread");
    port.postMessage({ answer: await decoders[name](file, request) });
  } catch (error) {
    port.postMessage(
      error?.fault ? { fault: error.fault, isCrash: error.isCrash } : { bug: String(error), isCrash: true },
    );
  }
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
