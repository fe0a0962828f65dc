// Measures how the page follows the pointer: `cargo xtask browser --bench`.
// Any arguments are four shape files to morph in place of the generated ones.

import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Editor, launch } from "./editor.js";

const SECONDS = 5;
/** The rate at which a common mouse reports. */
const MOVES_A_SECOND = 125;

const range = (length) => Array.from({ length }, (_, i) => i);
const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.floor(share * values.length)];

/** Runs in the page. For each frame that shows a new answer of `route`, or without one a new pose, it
 * notes the time from the pointer move that asked for it until the frame was painted. */
function record(route) {
  const log = (window.log = { frames: 0, delays: [], start: performance.now() });
  let [moved, answered] = [null, null];
  const onMove = ({ timeStamp }) => (route ? (moved = timeStamp) : (answered = timeStamp));
  addEventListener("pointermove", onMove, true);
  const fetchAsBefore = window.fetch;
  window.fetch = async (url, init) => {
    const [asked, response] = [moved, await fetchAsBefore(url, init)];
    if (url !== `api/${route}`) return response;
    const parse = response.json.bind(response);
    // The page draws an answer in the task in which it is parsed.
    response.json = () => parse().finally(() => (answered = asked));
    return response;
  };
  const onFrame = () => {
    const [since, afterPaint] = [answered, new MessageChannel()];
    afterPaint.port1.onmessage = () => {
      if (!route)
        document
          .querySelector("canvas")
          .getContext("webgl2")
          .readPixels(0, 0, 1, 1, 6408, 5121, new Uint8Array(4));
      log.delays.push(performance.now() - since);
    };
    if (since !== null) afterPaint.port2.postMessage(null);
    [answered, log.frames] = [null, log.frames + 1];
    requestAnimationFrame(onFrame);
  };
  requestAnimationFrame(onFrame);
}

/** Holds the button down and moves along `path`, without waiting for the page, as a hand does. */
async function measure({ page, context }, name, route, path) {
  const session = await context.newCDPSession(page);
  await page.mouse.move(...path(0));
  await page.mouse.down();
  await page.evaluate(record, route);
  const [start, sent] = [performance.now(), []];
  for (let time = 0; time < SECONDS; time = (performance.now() - start) / 1000) {
    const [x, y] = path(time);
    sent.push(
      session.send("Input.dispatchMouseEvent", {
        type: "mouseMoved",
        x,
        y,
        button: "left",
        buttons: 1,
      }),
    );
    await sleep(1000 / MOVES_A_SECOND);
  }
  const { delays, seconds } = await page.evaluate(() => ({
    ...window.log,
    seconds: (performance.now() - window.log.start) / 1000,
  }));
  await Promise.all(sent);
  await page.mouse.up();
  const figures = [delays.length / seconds, quantile(delays, 0.5), quantile(delays, 0.95)];
  console.log(`| ${name} | ${figures.map((figure) => figure?.toFixed(1)).join(" | ")} |`);
}

async function tangent(editor) {
  const point = (i) => [Math.cos, Math.sin].map((f) => (20 + i / 2 + 4 * (i % 2)) * f(i / 6));
  writeFileSync(editor.path("points.csv"), range(200).map(point).join("\n"));
  await editor.open(editor.path("points.csv"));
  await editor.tap(await editor.middle("[data-handle=point]", 150));
  const [x, y] = await editor.middle(".node.selected");
  const round = (time) => [x + 64 * Math.cos(3 * time), y + 64 * Math.sin(3 * time)];
  await measure(
    editor,
    "Dragging a tangent of a 200-point curve, with its comb",
    "curve/spline",
    round,
  );
}

/** An outline of 80 vertices round a hole of 30, like a letter's. */
function letter(lobes) {
  const ring = (count, radius, depth) =>
    range(count + 1).map((i) => {
      const angle = (2 * Math.PI * (i % count)) / count;
      return [Math.cos, Math.sin]
        .map((f) => (radius + depth * Math.cos(lobes * angle)) * f(angle))
        .join(" ");
    });
  return `POLYGON((${ring(80, 38, 12)}),(${ring(30, 14, 2)}))`;
}

async function scrub(editor) {
  const generated = [2, 3, 4, 5].map((lobes) => editor.path(`${lobes}.wkt`));
  generated.forEach((path, i) => writeFileSync(path, letter(i + 2)));
  await editor.press("2", "Escape");
  await editor.open(...(process.argv.length > 2 ? process.argv.slice(2) : generated));
  await editor.press("Escape", ".", "Delete", "Delete", "Delete", "Delete", "f");
  const { x, y, width, height } = await editor.find("slider", "t").boundingBox();
  const toAndFro = (time) => [x + width * (0.1 + 0.8 * Math.abs((time % 2) - 1)), y + height / 2];
  await measure(editor, "Scrubbing a cubic morph of glyph-sized shapes", "morph/frame", toAndFro);
}

async function turn(editor) {
  const [around, across] = [500, 250];
  const cells = range(around * across).map((n) => [Math.floor(n / across), n % across]);
  const vertices = cells.map(([i, j]) => {
    const [u, v] = [(2 * Math.PI * i) / around, (2 * Math.PI * j) / across];
    const radius = 40 + 15 * Math.cos(v);
    return `${radius * Math.cos(u)} ${radius * Math.sin(u)} ${15 * Math.sin(v)}`;
  });
  const at = (i, j) => (i % around) * across + (j % across);
  const quads = cells.map(
    ([i, j]) => `4 ${at(i, j)} ${at(i + 1, j)} ${at(i + 1, j + 1)} ${at(i, j + 1)}`,
  );
  writeFileSync(
    editor.path("torus.off"),
    ["OFF", `${cells.length} ${cells.length} 0`, ...vertices, ...quads].join("\n"),
  );
  const start = performance.now();
  await editor.open(editor.path("torus.off"));
  const [seconds, [triangles]] = [
    (performance.now() - start) / 1000,
    (await editor.table("Check")).Triangles,
  ];
  const name = `Turning ${triangles} triangles, which open, show and are checked in ${seconds.toFixed(1)} s`;
  await measure(editor, name, null, (time) => [
    400 + 200 * Math.sin(time),
    350 + 40 * Math.cos(time),
  ]);
}

const [browser, editor] = [await launch(), new Editor()];
try {
  await editor.serve("--port=0");
  await editor.visit(browser);
  await editor.page.evaluate(record, null);
  await sleep(2000);
  const rate = await editor.page.evaluate(
    () => (1000 * window.log.frames) / (performance.now() - window.log.start),
  );
  console.log(
    `Chromium ${browser.version()}, whose display shows ${rate.toFixed(1)} frames a second\n`,
  );
  console.log(
    "| Job | New pictures a second | Move to paint, median ms | 95th percentile |\n|---|---|---|---|",
  );
  for (const job of [tangent, scrub, turn]) {
    await editor.visit(browser);
    await job(editor);
  }
} finally {
  await editor.close();
  await browser.close();
}
