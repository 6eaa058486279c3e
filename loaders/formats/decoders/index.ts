/**
 * The HDF5 and FLAC libraries run in a thread that starts on first use. They load asynchronously, while readers are
 * synchronous; and they are compiled C, which a damaged file can hang or corrupt, so a crash ends the thread.
 */
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";
import { RepolarError, type Fault } from "../../../src/core/errors.js";
import type { InputFile } from "../../text/input-file.js";
import type { decoders } from "./decoder-thread.js";

type Decoders = typeof decoders;
type Request<Name extends keyof Decoders> = Parameters<Decoders[Name]>[1];
type Answer<Name extends keyof Decoders> = Awaited<ReturnType<Decoders[Name]>>;

interface Thread {
  worker: Worker;
  port: MessagePort;
  answered: Int32Array;
}

interface Reply<T> {
  answer?: T;
  fault?: Fault;
  bug?: string;
  isCrash?: boolean;
}

const patienceS = 60;
let thread: Thread | undefined;
const sharedContents = new WeakMap<InputFile, Uint8Array>();

function start(): Thread {
  const { port1: port, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("worker.js", import.meta.url), {
    workerData: { port: port2, answered },
    transferList: [port2],
    // A script's own flags, such as --input-type, would keep a worker from starting.
    execArgv: [],
  });
  // A thread that dies gives no answer, which `decode` reports.
  worker.on("error", () => {}).unref();
  return { worker, port, answered };
}

/** The expanded content of a gzip file is copied once, not for every request. */
function shared(file: InputFile): InputFile {
  if (!file.content) return file;
  let content = sharedContents.get(file);
  if (!content) {
    content = new Uint8Array(new SharedArrayBuffer(file.size));
    content.set(file.content);
    sharedContents.set(file, content);
  }
  return { ...file, content };
}

/** Runs one of the thread's decoders on a file, and waits for it. */
export function decode<Name extends keyof Decoders>(
  name: Name,
  file: InputFile,
  request: Request<Name>,
): Answer<Name> {
  const { worker, port, answered } = (thread ??= start());
  Atomics.store(answered, 0, 0);
  port.postMessage({ name, file: shared(file), request });
  Atomics.wait(answered, 0, 0, 1000 * patienceS);
  const reply: Reply<Answer<Name>> = receiveMessageOnPort(port)?.message ?? {
    fault: { cause: `it was not decoded within ${patienceS} s`, mend: "It may be damaged; copy it again." },
    isCrash: true,
  };
  if (reply.answer !== undefined) return reply.answer;
  if (reply.isCrash) {
    thread = undefined;
    port.close();
    void worker.terminate();
  }
  throw reply.fault ? new RepolarError({ file: file.name, ...reply.fault }) : new Error(reply.bug);
}
