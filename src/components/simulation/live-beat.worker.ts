import { simulateLiveBeat } from "../../core/simulation/tissue/experiment/live-beat.js";
import { answerInWorker } from "../controls/background.js";

answerInWorker(simulateLiveBeat);
