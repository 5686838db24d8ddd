// The comparison of the edited rules with their rivals.

const CHART = { width: 390, left: 44, right: 384, top: 8, bottom: 150, height: 168 };

function trial() {
  const numbers = ["dim", "shift", "runs", "iterations"].map((id) => {
    const value = Number(byId(id).value.replace(",", "."));
    return [id, Number.isFinite(value) ? value : byId(id).value];
  });
  return { problem: byId("problem").value, ...Object.fromEntries(numbers) };
}

let comparisons = 0;
let pause;

function compareSoon() {
  const own = ++comparisons;
  byId("outcome").setAttribute("aria-busy", "true");
  clearTimeout(pause);
  pause = setTimeout(async () => {
    let [runs, content] = [null, []];
    try {
      runs = await ask("compare", { state: app.view.state, trial: trial() });
      if (!runs) return own === comparisons && compareSoon(); // overtaken by a request that changed nothing
      content = [chart(runs), verdicts(runs), html("p", { class: "soft" }, runs.caution)];
    } catch (error) {
      if (error instanceof Offline) return;
      content = [html("p", { class: "message" }, error.message)];
    }
    if (own !== comparisons) return;
    app.runs = runs;
    byId("outcome").replaceChildren(...content);
    byId("outcome").setAttribute("aria-busy", "false");
    drawTerms();
    drawRules();
  }, 120);
}

const stroke = (n) => ({ fill: "none", stroke: ink(n), "stroke-width": n ? 1.5 : 2.2, "stroke-dasharray": DASHES[n] });

function chart({ evaluations, arms }) {
  const values = arms.flatMap((arm) => arm.bands.flat()).filter((value) => value != null);
  const positive = values.filter((value) => value > 0);
  const hasZero = positive.length < values.length;
  const high = Math.ceil(Math.log10(Math.max(...positive, positive.length ? 0 : 1)));
  const least = Math.min(Math.floor(Math.log10(Math.min(...positive))), high - 1);
  const step = Math.ceil((high - least) / 3);
  const low = least - (hasZero ? step : 0); // zero gets a place of its own, one step down
  const x = (n) => CHART.left + ((CHART.right - CHART.left) * evaluations[n]) / evaluations.at(-1);
  const y = (value) => CHART.bottom - ((CHART.bottom - CHART.top) * (clamp(Math.log10(value), low, high) - low)) / (high - low);
  const line = (band) => band.map((value, n) => `${x(n)},${y(value ?? Infinity)}`);
  const ticks = hasZero ? [[0, "0"]] : [];
  for (let power = high; power >= least; power -= step) ticks.push([10 ** power, `1e${power}`]);
  return svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": "Median error and quartiles against evaluations" },
    ticks.map(([value, text]) => [
      svg("path", { d: `M${CHART.left} ${y(value)}H${CHART.right}`, stroke: "#e6e9ed" }),
      svg("text", { x: CHART.left - 4, y: y(value) + 3, "text-anchor": "end" }, text),
    ]),
    svg("text", { x: CHART.left, y: CHART.height - 2 }, "error: median and quartiles"),
    svg("text", { x: CHART.right, y: CHART.height - 2, "text-anchor": "end" }, `${evaluations.at(-1).toLocaleString("en")} evaluations`),
    arms.map(({ bands: [lower, median, upper] }, n) => [
      svg("polygon", { points: [...line(lower), ...line(upper).reverse()].join(" "), fill: ink(n), opacity: 0.15 }),
      svg("polyline", { points: line(median).join(" "), ...stroke(n) }),
    ]));
}

function verdicts({ arms }) {
  return html("table", { "aria-label": "Median final error, and the verdict" }, arms.map(({ name, bands, verdict }, n) =>
    html("tr", {},
      html("th", { scope: "row" }, svg("svg", { class: "key", viewBox: "0 0 22 8" }, svg("path", { d: "M0 4H22", ...stroke(n) })), name),
      html("td", {}, bands[1].at(-1) == null ? "none" : short(bands[1].at(-1), 3)),
      html("td", {}, verdict.startsWith("edited") ? html("b", {}, verdict) : verdict))));
}
