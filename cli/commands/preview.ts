import { InvalidArgumentError, type Command } from "commander";
import { describeFailure } from "../failure.js";
import { locateStudy, stageOptions, takesStudy, warn, type StageFlags } from "../options.js";
import { printSummary } from "../summary.js";

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError("Give a port from 0 to 65535.");
}

async function preview(location: string | undefined, flags: StageFlags & { port?: number }): Promise<void> {
  const options = stageOptions(flags);
  const { startPreview } = await import("../../loaders/site/preview.js");
  const place = await locateStudy(location, options);
  const url = await startPreview(place, {
    ...options,
    port: flags.port,
    savesReview: place === location,
    warn,
    onAnalysis: printSummary,
    onFailure: (error) =>
      console.error(`${describeFailure(error)}\nThe preview shows no results until this is mended.`),
  });
  process.stdout.write(`${url}\n`);
  console.error("Open that address in a browser. Edits to the study show at once; Ctrl-C stops the preview.");
}

export function addPreviewCommand(program: Command): void {
  takesStudy(program.command("preview"))
    .description("serve a study's site on this machine, following every edit")
    .option("--port <port>", "the port on 127.0.0.1 (default: the first free one from 3000)", portNumber)
    .action(preview);
}
