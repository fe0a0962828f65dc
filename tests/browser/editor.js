// Driving the editor as its user does: the real binary, and its page in headless Chromium.
// LOFTSMAN and CHROMIUM name the two programs; `cargo xtask browser` sets both.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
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

  /** Runs the editor anew at the same address, while its tabs stay open. */
  async restart(...words) {
    this.mayBeOffline = true;
    await this.stop();
    await this.serve(`--port=${new URL(this.address).port}`, ...words);
  }

  /** Opens the page in a browser profile that has never seen it. */
  async visit(browser, options = {}) {
    await this.context?.close();
    this.context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    this.context.setDefaultTimeout(TIMEOUT_MS);
    await this.newTab();
  }

  /** Opens one more tab, and works there from now on. */
  async newTab() {
    this.page = await this.context.newPage();
    this.page.on("pageerror", (error) => this.errors.push(error.stack));
    this.page.on("console", (line) => {
      // The browser itself logs each request that found no server.
      const isExpected = this.mayBeOffline && line.text().includes("net::ERR_");
      if (line.type() === "error" && !isExpected) this.errors.push(line.text());
    });
    await this.page.goto(this.address);
    await this.settled();
    return this.page;
  }

  async turnTo(tab) {
    this.page = tab;
    await tab.bringToFront();
  }

  /** Closes the tab as its user would, and turns to another once the browser has let go of it. */
  async closeTab(next) {
    await Promise.all([
      this.page.waitForEvent("close"),
      this.page.close({ runBeforeUnload: true }),
    ]);
    await this.turnTo(next);
    const locks = () => next.evaluate(async () => (await navigator.locks.query()).held.length);
    await this.until(async () => (await locks()) === this.context.pages().length);
  }

  async reload() {
    await this.page.reload();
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

  /** Types over what a box holds, and stays in it. */
  async begin(name, value) {
    await this.find("textbox", name).click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.type(String(value));
  }

  /** The same, then enters the value and, if it is taken, leaves the box. */
  async type(name, value) {
    await this.begin(name, value);
    await this.press("Enter");
    if (!(await this.find("textbox", name).getAttribute("aria-invalid")))
      await this.page.keyboard.press("Escape");
  }

  async choose(name, value) {
    const menu = this.find("combobox", name);
    const index = await menu.evaluate(
      ({ options }, wanted) => [...options].findIndex((option) => option.value === wanted),
      value,
    );
    await menu.click();
    for (const key of ["Home", ...Array(index).keys(), "Enter"])
      await this.page.keyboard.press(typeof key === "string" ? key : "ArrowDown");
    await this.settled();
    assert.equal(await menu.inputValue(), value);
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
  async drop(path, name) {
    if (name) copyFileSync(path, this.path(name));
    const data = { items: [], files: [name ? this.path(name) : path], dragOperationsMask: 1 };
    const session = await this.context.newCDPSession(this.page);
    for (const type of ["dragEnter", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
    await session.detach();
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
