/**
 * Opens a page and waits until its cells have run. `problems()` lists script errors, failed and outside requests,
 * and NaN or undefined in the text; `bytes()` is what it has loaded. Options are those of a browser context,
 * and `prepare(page)`, which runs before the page loads.
 */
export async function openPage(browser, url, { prepare, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
  const page = await context.newPage();
  const seen = [];
  const pending = new Set();
  let bytes = 0;
  page.on("pageerror", (error) => seen.push(`error: ${error.stack}`));
  page.on(
    "console",
    (message) =>
      message.type() === "error" && seen.push(`console: ${message.text()} ${message.location().url}`),
  );
  page.on("request", (request) => {
    if (/^(data|blob):/.test(request.url())) return;
    if (new URL(request.url()).origin !== new URL(url).origin) seen.push(`outside request: ${request.url()}`);
    // The end of a worker's own script is not reported.
    if (!request.url().includes("/workers/")) pending.add(request);
  });
  page.on("requestfinished", (request) => pending.delete(request));
  page.on("requestfailed", (request) => pending.delete(request));
  page.on("response", (response) => (bytes += Number(response.headers()["content-length"] ?? 0)));

  async function settled() {
    const deadline = Date.now() + 120_000;
    for (let quiet = 0; quiet < 3;) {
      if (Date.now() > deadline) throw new Error(`${url} never finished loading: ${seen.join("\n")}`);
      await page.evaluate(
        () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 30))),
      );
      const busy =
        pending.size > 0 || (await page.locator("observablehq-loading, [aria-busy=true]").count()) > 0;
      quiet = busy ? 0 : quiet + 1;
    }
  }

  async function problems() {
    const errors = await page.locator(".observablehq--error").allInnerTexts();
    const main = page.locator("main");
    const text = `${await main.innerText()} ${(await main.locator("svg text").allTextContents()).join(" ")}`;
    const gaps = text.match(/.{0,50}(\bNaN\b|\bundefined\b|\bInfinity\b|\[object ).{0,30}/g) ?? [];
    return [...seen, ...new Set(errors), ...gaps];
  }

  await prepare?.(page);
  await page.goto(url);
  await settled();
  return { page, problems, settled, bytes: () => bytes };
}
