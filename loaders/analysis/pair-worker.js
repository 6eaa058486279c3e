import { once } from "node:events";
import { parentPort } from "node:worker_threads";
import { importCompiled } from "../compiled.js";

const { joinScan } = await importCompiled("pair-thread");
const [share] = await once(parentPort, "message");
await joinScan(share);
