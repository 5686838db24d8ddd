// A comparison's results: the errors as a chart, and the verdicts.

const CHART = { width: 390, left: 46, right: 384, top: 8, bottom: 122, height: 140 };
const FLOOR = -8; // errors below this power of ten are equal, and arrive as 0

const stroke = (n) => ({ fill: "none", stroke: ink(n), "stroke-width": n ? 1.5 : 2.2, "stroke-dasharray": DASHES[n] });

// An arm keeps its colour when there are no saved rules to run.
const inkOf = (name) => ({ edited: 0, saved: 1, constant: 3 })[name] ?? 2;

// Powers of ten; or, where the errors span less than a hundredfold, 1, 2 and 5 times those.
function errorTicks(low, high) {
  const [ticks, step] = [[], Math.ceil((high - low) / 4)];
  for (let power = Math.floor(low); power <= high; power += step) {
    for (const factor of high - low < 2 ? [1, 2, 5] : [1]) ticks.push(factor * 10 ** power);
  }
  return ticks.filter((value) => Math.log10(value) >= low - 1e-9 && Math.log10(value) <= high);
}

function chart({ evaluations, arms, hasOptimum }) {
  const powers = arms.flatMap((arm) => arm.bands.flat()).filter((value) => value != null).map((value) => Math.max(Math.log10(value), FLOOR));
  if (!powers.length) return html("p", { class: "message" }, "No run has found a valid, feasible point.");
  const low = Math.max(Math.min(...powers) - 0.1, FLOOR);
  const high = Math.max(...powers, low + 0.8);
  const x = (n) => CHART.left + ((CHART.right - CHART.left) * evaluations[n]) / evaluations.at(-1);
  const y = (value) => CHART.bottom - ((CHART.bottom - CHART.top) * (clamp(Math.log10(value), low, high) - low)) / (high - low);
  const line = (band) => band.flatMap((value, n) => (value == null ? [] : [`${x(n)},${y(value)}`]));
  const words = (value) => (value < 1.1 * 10 ** FLOOR ? "≤1e-8" : value >= 0.01 && value < 1e4 ? short(value) : value.toExponential(0).replace("+", ""));
  return svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": "Median error and quartiles against evaluations" },
    errorTicks(low, high).map((value) => [
      svg("path", { d: `M${CHART.left} ${y(value)}H${CHART.right}`, stroke: "#e6e9ed" }),
      svg("text", { x: CHART.left - 4, y: y(value) + 3, "text-anchor": "end" }, words(value)),
    ]),
    svg("text", { x: CHART.left, y: CHART.height - 4 }, `${hasOptimum ? "error" : "gap to the best run"}: median, quartiles`),
    svg("text", { x: CHART.right, y: CHART.height - 4, "text-anchor": "end" }, `${evaluations.at(-1).toLocaleString("en")} evaluations`),
    arms.map(({ name, bands: [lower, median, upper] }) => [
      svg("polygon", { points: [...line(lower.map((value, n) => upper[n] == null ? null : value)), ...line(upper).reverse()].join(" "), fill: ink(inkOf(name)), opacity: 0.15 }),
      svg("polyline", { points: line(median).join(" "), ...stroke(inkOf(name)) }),
    ]));
}

function verdicts({ arms, hasOptimum }, isWhole) {
  return html("table", { "aria-label": `Median final ${hasOptimum ? "error" : "value"}, and the verdict` }, arms.map(({ name, bands, value, verdict, runs, infeasible }) => {
    const final = hasOptimum ? bands[1].at(-1) : value;
    const remark = !isWhole ? html("span", { class: "soft" }, `${runs} run${runs === 1 ? "" : "s"} so far`) : verdict.startsWith("edited") ? html("b", {}, verdict) : verdict;
    return html("tr", {},
      html("th", { scope: "row" }, svg("svg", { class: "key", viewBox: "0 0 22 8" }, svg("path", { d: "M0 4H22", ...stroke(inkOf(name)) })), name),
      html("td", {}, final == null ? "none" : hasOptimum && !final ? "<1e-8" : short(final, hasOptimum ? 3 : 6)),
      html("td", {}, remark, infeasible > 0 && html("span", { class: "warning" }, ` ${infeasible} infeasible`)));
  }));
}
