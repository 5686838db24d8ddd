// A comparison's convergence curves.

const CHART = { width: 390, right: 384, top: 8, bottom: 122, height: 140, letter: 6.8 };

const stroke = (n) => ({ fill: "none", stroke: ink(n), "stroke-width": n ? 1.5 : 2.2, "stroke-dasharray": DASHES[n % DASHES.length] });

// An algorithm keeps its colour when there are no saved rules to run.
const inkOf = (name) => ({ edited: 0, saved: 1, constant: 3, "random search": 6 })[name] ?? 2;

function withDigits(value, digits) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size && (size < 1e-3 || size >= 10 ** Math.max(digits, 5)) ? rounded.toExponential().replace("+", "") : String(rounded);
}

// The fewest digits that tell apart any two of the values that differ by more than the tolerance.
function digitsApart(values, digits, tolerance = 0) {
  const looksEqual = (a, b) => Math.abs(a - b) > tolerance && a.toPrecision(digits) === b.toPrecision(digits);
  while (digits < 17 && values.some((a) => values.some((b) => looksEqual(a, b)))) digits++;
  return digits;
}

// An axis has `place`, which takes a value to a height from 0 to 1, and `ticks`, each a value and its label.
function evenAxis(least, most) {
  const margin = Math.max((most - least || Math.abs(most) || 1) / 20, Math.abs(most) * 1e-13);
  const [low, high] = [least - margin, most + margin];
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 5);
  const values = Array.from({ length: 6 }, (_, n) => (Math.ceil(low / step) + n) * step).filter((value) => value <= high);
  return { place: (value) => (value - low) / (high - low), ticks: values.map((value) => [value, withDigits(value, Math.abs(value) < 1e9 || step < Math.abs(value) / 1e4 ? 15 : 6)]) };
}

// For values of one `sign`, whose sizes run from `small` to `large`. With `isFloor`, smaller ones lie at `small`.
function logAxis(small, large, sign, isFloor) {
  const low = Math.log10(small) - (isFloor ? 0 : 0.1);
  const high = Math.max(Math.log10(large), low + 0.8);
  const [sizes, step] = [[], Math.ceil((high - low) / 4)];
  for (let power = high - low < 2 ? Math.floor(low) : Math.ceil(low - 1e-9); power <= high; power += step) {
    for (const factor of high - low < 2 ? [1, 2, 5] : [1]) sizes.push(Number(`${factor}e${power}`));
  }
  const height = (size) => (clamp(Math.log10(Math.max(size, 0)), low, high) - low) / (high - low);
  const label = (size) => `${isFloor && height(size) < 1e-6 ? (sign > 0 ? "≤" : "≥") : ""}${withDigits(sign * size, 1)}`;
  return {
    place: (value) => (sign > 0 ? height(value) : 1 - height(-value)),
    ticks: sizes.filter((size) => Math.log10(size) >= low - 1e-9 && Math.log10(size) <= high).map((size) => [sign * size, label(size)]),
  };
}

// Errors always get a logarithmic axis. Values do if they have one sign, and span a factor of ten.
function axisFor(values, { hasOptimum, tolerance }) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (hasOptimum) return logAxis(Math.max(least, tolerance), Math.max(most, tolerance), 1, least <= tolerance);
  const sizes = values.filter(Boolean).map(Math.abs);
  const [small, large, hasZero] = [Math.min(...sizes), Math.max(...sizes), values.includes(0)];
  if ((least < 0 && most > 0) || !(large > 10 * small)) return evenAxis(least, most);
  return logAxis(hasZero ? Math.max(10 ** (Math.ceil(Math.log10(small)) - 1), 1e-323) : small, large, most > 0 ? 1 : -1, hasZero);
}

// The bands hold errors where the optimum is known, and otherwise the objective's values.
function chart(results) {
  const { evaluations, arms, hasOptimum, isMaximised } = results;
  const known = arms.flatMap((arm) => arm.bands.flat()).filter((value) => value != null);
  if (!known.length) return html("p", { class: "message" }, "No run has found a valid, feasible point.");
  const { place, ticks } = axisFor(known, results);
  const left = 6 + CHART.letter * Math.max(6, ...ticks.map(([, label]) => label.length));
  const x = (n) => left + ((CHART.right - left) * evaluations[n]) / evaluations.at(-1);
  const y = (value) => CHART.bottom - (CHART.bottom - CHART.top) * place(value);
  const line = (band) => band.flatMap((value, n) => (value == null ? [] : [`${x(n)},${y(value)}`]));
  const title = `best ${hasOptimum ? "error" : "value"} so far${isMaximised && !hasOptimum ? " (higher is better)" : ""}`;
  return svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": "Median and quartiles against evaluations" },
    ticks.map(([value, label]) => [
      svg("path", { d: `M${left} ${y(value)}H${CHART.right}`, stroke: "#e6e9ed" }),
      svg("text", { class: "tick", x: left - 4, y: y(value) + 3, "text-anchor": "end" }, label),
    ]),
    svg("text", { x: 46, y: CHART.height - 4 }, title),
    svg("text", { x: CHART.right, y: CHART.height - 4, "text-anchor": "end" }, `${evaluations.at(-1).toLocaleString("en")} evaluations`),
    arms.map((arm) => [arm.name, ...arm.bands]).map(([name, lower, median, upper]) => {
      const inBand = (band) => line(band.map((value, n) => (lower[n] == null || upper[n] == null ? null : value)));
      return [
        svg("polygon", { points: [...inBand(lower), ...inBand(upper).reverse()].join(" "), fill: ink(inkOf(name)), opacity: 0.15 }),
        svg("polyline", { points: line(median).join(" "), ...stroke(inkOf(name)) }),
        median.at(-1) != null && svg("circle", { cx: CHART.right, cy: y(median.at(-1)), r: 2, fill: ink(inkOf(name)) }),
      ];
    }));
}
