// Driving the editor as its user does: the real binary, and its page in headless Chromium.
// LOFTSMAN and CHROMIUM name the two programs; `cargo xtask browser` sets both.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = resolve(process.env.LOFTSMAN ?? join(ROOT, "target/debug/loftsman"));

/** Only ends a hang: a busy machine may be very slow. */
const TIMEOUT_MS = 180_000;

export const sample = (name) => join(ROOT, "tests/samples", name);

/** Without a graphics card only WebGL needs one emulated; the rest is drawn far faster directly. */
const SOFTWARE = [
  "--enable-unsafe-swiftshader",
  "--disable-gpu-rasterization",
  "--disable-gpu-compositing",
];

export const launch = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: SOFTWARE,
  });

export class Editor {
  /** The server runs here, outside the checkout, and downloads arrive here. */
  folder = mkdtempSync(join(tmpdir(), "loftsman-"));
  errors = [];

  path(name) {
    return join(this.folder, name);
  }

  async serve(...words) {
    this.server = spawn(BINARY, ["edit", "--no-open", "--json", ...words], {
      cwd: this.folder,
      stdio: ["ignore", "pipe", "ignore"],
    });
    await once(this.server, "spawn");
    for await (const line of createInterface(this.server.stdout)) {
      const { address, error } = JSON.parse(line);
      assert.ok(address, error);
      this.address = address;
      return;
    }
    assert.fail("the server printed no address");
  }

  async stop() {
    if (this.server?.kill()) await once(this.server, "exit");
  }

  /** Opens the page in a browser profile that has never seen it. */
  async visit(browser, options = {}) {
    await this.context?.close();
    this.context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    this.context.setDefaultTimeout(TIMEOUT_MS);
    this.page = await this.context.newPage();
    this.page.on("pageerror", (error) => this.errors.push(error.stack));
    this.page.on("console", (line) => line.type() === "error" && this.errors.push(line.text()));
    await this.page.goto(this.address);
    await this.settled();
  }

  async close() {
    await this.context?.close();
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Waits until all that the document asks for has come and is drawn. */
  async settled() {
    const isIdle = () =>
      new Promise((done) =>
        requestAnimationFrame(() => done(document.querySelector("main")?.ariaBusy === "false")),
      );
    for (let frames = 0; frames < 2; frames = (await this.page.evaluate(isIdle)) ? frames + 1 : 0) {
      await this.page.locator("main[aria-busy=false]").waitFor();
    }
  }

  async until(holds) {
    const deadline = Date.now() + TIMEOUT_MS;
    while (!(await holds())) assert.ok(Date.now() < deadline, `never true: ${holds}`);
  }

  /** The visible element of a role and name. */
  find(role, name) {
    return this.page.getByRole(role, { name, exact: typeof name === "string" });
  }

  async click(name, role = "button") {
    await this.find(role, name).click();
    await this.settled();
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.settled();
    }
  }

  async type(name, value) {
    const box = this.find("textbox", name);
    await box.fill(String(value));
    await box.press("Enter");
    await box.blur();
    await this.settled();
  }

  async choose(name, value) {
    await this.find("combobox", name).selectOption(value);
    await this.settled();
  }

  async number(name) {
    return Number(await this.find("textbox", name).inputValue());
  }

  /** The cells of each row of a table, by the row's heading. */
  async table(name) {
    const rows = await this.find("table", name)
      .locator("tr")
      .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
    return Object.fromEntries(rows.map(([heading, ...cells]) => [heading, cells]));
  }

  /** The middle of what a selector finds in the open view. */
  async middle(selector, index = 0) {
    const box = await this.page.locator(`.view:not([hidden]) ${selector}`).nth(index).boundingBox();
    return [box.x + box.width / 2, box.y + box.height / 2];
  }

  async tap([x, y]) {
    await this.page.mouse.click(x, y);
    await this.settled();
  }

  async drag(from, to, button = "left") {
    await this.page.mouse.move(...from);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(...to, { steps: 4 });
    await this.page.mouse.up({ button });
    await this.settled();
  }

  /** Drags a slider from its middle to a share of its length. */
  async slide(name, share) {
    const slider = this.find("slider", name);
    await slider.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await slider.boundingBox();
    await this.drag([x + width / 2, y + height / 2], [x + share * width, y + height / 2]);
  }

  async open(...paths) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.find("button", "Open").click(),
    ]);
    await chooser.setFiles(paths);
    await this.settled();
  }

  /** Drops a file on the page, as from a file manager. */
  async drop(path, name = basename(path)) {
    const dataTransfer = await this.page.evaluateHandle(
      ([bytes, title]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], title));
        return transfer;
      },
      [[...readFileSync(path)], name],
    );
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
    await this.settled();
  }

  /** Presses a button, and returns the path of the file that comes. */
  async download(name) {
    const [file] = await Promise.all([
      this.page.waitForEvent("download"),
      this.find("button", name).click(),
    ]);
    const path = this.path(file.suggestedFilename());
    await file.saveAs(path);
    await this.settled();
    return path;
  }

  async text(name) {
    return readFileSync(await this.download(name), "utf8");
  }

  /** The document as Save downloads it. */
  async document() {
    return JSON.parse(await this.text("Save"));
  }

  /** The `--json` report of a command. */
  run(...words) {
    const { stdout } = spawnSync(BINARY, [...words, "--json"], { cwd: this.folder });
    return JSON.parse(stdout);
  }
}
