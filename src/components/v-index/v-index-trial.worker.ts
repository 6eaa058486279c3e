import { runTrial } from "../../core/simulation/surface/trial.js";
import { answerInWorker } from "../controls/background.js";

answerInWorker(runTrial);
