import cliProgress from "cli-progress";

export interface Progress {
  update(done: number, total: number): void;
  stop(): void;
}

/** The library's own wording can give "3m60s" and "1h64m". */
export function timeLeft(seconds: number): string {
  if (!Number.isFinite(seconds)) return "some time";
  if (seconds < 90) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Shows progress and the time left on standard error, once the work has proved long enough to need it. */
export function createProgress(label: string, { quietMs = 700 }: { quietMs?: number } = {}): Progress {
  const startedAt = Date.now();
  const bar = new cliProgress.SingleBar({
    format: `${label} ${process.stderr.isTTY ? "{bar} " : ""}{value}/{total}, {eta_formatted} left`,
    formatTime: timeLeft,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    barsize: 24,
    etaBuffer: 200,
  });
  return {
    update(done, total) {
      if (bar.isActive) bar.update(done);
      else if (done < total && Date.now() - startedAt > quietMs) bar.start(total, done);
    },
    stop: () => bar.stop(),
  };
}
