import { InvalidArgumentError, type Command } from "commander";
import { takesStudy, type StageFlags } from "../options.js";

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError("Give a port from 0 to 65535.");
}

async function preview(location: string | undefined, flags: StageFlags & { port?: number }): Promise<void> {
  const { loadProject, toPreview } = await import("../site-project.js");
  const { startPreview } = await import("../../loaders/site/preview-server.js");
  const url = await startPreview((await loadProject(toPreview(location, flags))).serve, flags.port);
  process.stdout.write(`${url}\n`);
  console.error("Open that address in a browser. Edits to the study show at once; Ctrl-C stops the preview.");
}

export function addPreviewCommand(program: Command): void {
  takesStudy(program.command("preview"))
    .description("serve a study's site on this machine, and update it after every edit")
    .option("--port <port>", "the port on 127.0.0.1 (default: the first free one from 3000)", portNumber)
    .action(preview);
}
