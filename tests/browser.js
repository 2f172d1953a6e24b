// Drives Chromium for the tests in `suite/`. Each line of input is one order in JSON, and each gets one line in answer.

import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const args = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });

let page;
let events = [];

const orders = {
  async open({ url, viewport = [900, 600], before = "", options = {} }) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: viewport[0], height: viewport[1] }, ...options });
    page.setDefaultTimeout(120_000);

    events = [];
    page.on("request", (request) => url.startsWith(request.url().split("#")[0]) || events.push(`request: ${request.url()}`));
    page.on("pageerror", (error) => events.push(`error: ${error.message}`));
    page.on("dialog", (dialog) => events.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    await page.addInitScript(before);
    await page.goto(url);
  },
  settle: () => page.locator("canvas:is([data-state=drawn], [data-state=error])").getAttribute("data-state"),
  evaluate: ({ code }) => page.evaluate(code),
  screenshot: ({ path, selector }) => (selector ? page.locator(selector) : page).screenshot({ path }).then(() => null),
  press: ({ selector, key }) => page.locator(selector).press(key),
  async drag({ from, until }) {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...until, { steps: 3 });
    await page.mouse.up();
  },
  events: () => events,
};

for await (const line of createInterface({ input: process.stdin })) {
  const order = JSON.parse(line);
  try {
    console.log(JSON.stringify({ value: await orders[order.to](order) }));
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
}
await browser.close();
