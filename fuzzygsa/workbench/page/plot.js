// A variable's terms as curves, with handles to drag.

const PLOT = { width: 300, left: 12, right: 288, top: 7, bottom: 57, height: 72 };

function across({ range: [low, high] }, x) {
  return PLOT.left + (PLOT.right - PLOT.left) * clamp((x - low) / (high - low), -0.025, 1.025);
}

const up = (grade) => PLOT.bottom - (PLOT.bottom - PLOT.top) * grade;

function corners(variable, own) {
  const points = variable.isSugeno ? [[own.place, 0], [own.place, 1]] : own.grades.map((grade, k) => [variable.x[k], grade]);
  return points.map(([x, grade]) => `${across(variable, x)},${up(grade)}`);
}

// A type-2 term is shaded between its two functions, and any other beneath its one.
function curve(variable, term, n, isChosen) {
  const [upper, lower] = [term, term.lower].map((own) => own && corners(variable, own));
  const floor = lower ?? (variable.isSugeno ? [] : [`${PLOT.left},${PLOT.bottom}`, `${PLOT.right},${PLOT.bottom}`]);
  const line = (points, width) => svg("polyline", { points: points.join(" "), fill: "none", stroke: ink(n), "stroke-width": width });
  return [
    svg("polygon", { points: [...upper, ...floor.toReversed()].join(" "), fill: ink(n), opacity: lower ? 0.25 : isChosen ? 0.16 : 0.05 }),
    line(upper, isChosen ? 2 : 1.2), lower && line(lower, isChosen ? 1.2 : 0.6),
  ];
}

function plot(variable, chosen) {
  const [low, high] = variable.range;
  const handles = variable.terms.map((term, n) => [
    term.handles.map((own) => handle(variable, n, false, own, n === chosen)),
    n === chosen && term.lower?.handles.map((own) => handle(variable, n, true, own, true)),
  ]);
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share, n) =>
    svg("text", { x: across(variable, low + share * (high - low)), y: PLOT.height - 1, "text-anchor": n === 4 ? "end" : n ? "middle" : "start" },
      short(low + share * (high - low))));
  return svg("svg", { viewBox: `0 0 ${PLOT.width} ${PLOT.height}` },
    svg("path", { class: "seen", fill: "#59636e", opacity: 0.3 }, svg("title", {}, "The values in the last runs")),
    variable.terms.map((term, n) => curve(variable, term, n, n === chosen)),
    svg("path", { d: `M${PLOT.left} ${PLOT.bottom}H${PLOT.right}`, stroke: "#8b949e", "stroke-width": 2 }), ticks,
    svg("path", { class: "now", stroke: "#1c2128", "stroke-dasharray": "2 2" }),
    handles.filter((_, n) => n !== chosen), handles[chosen]);
}

// The histogram and the mark of the sliders' point change without the plot being built again.
function markPlot(card, variable, counts, value) {
  const [width, most] = [(PLOT.right - PLOT.left) / counts.length, Math.max(...counts, 1)];
  const bars = counts.map((count, k) => `M${PLOT.left + k * width} ${PLOT.bottom}v${(-42 * count) / most}h${width}V${PLOT.bottom}z`);
  card.querySelector(".seen").setAttribute("d", bars.join(""));
  card.querySelector(".now").setAttribute("d", value == null ? "" : `M${across(variable, value)} 2V${PLOT.bottom + 3}`);
}

function handle(variable, n, lower, { index, origin, grade, least, most }, isChosen) {
  const { side, name, range } = variable;
  const [term, step, part] = [variable.terms[n], stepOf(range), (own) => (lower ? own.lower : own)];
  const key = `${idOf(variable)} handle ${n} ${index} ${lower}`;
  const present = () => part(app.view.variables.find((own) => idOf(own) === idOf(variable)).terms[n]).numbers;
  const move = (place, gesture) => {
    const numbers = present().with(index, clamp(snapped(place, step), least, most));
    return apply(app.view.state, { kind: "set_numbers", side, name, term: term.name, numbers, lower }, gesture);
  };
  const drag = (event) => {
    const gesture = {};
    follow(event, circle.ownerSVGElement, (x) => {
      const share = (x * PLOT.width - PLOT.left) / (PLOT.right - PLOT.left);
      latestOnly(null, () => move(range[0] + clamp(share, 0, 1) * (range[1] - range[0]) - origin, gesture));
    }, () => choose(variable, n));
  };
  const nudge = (event) => {
    const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    inTurn(circle, () => move(present()[index] + way * step * (event.shiftKey ? 10 : 1), key));
  };
  const value = part(term).numbers[index];
  const circle = svg("circle", {
    class: "handle", cx: across(variable, origin + value), cy: up(grade), r: isChosen && !lower ? 4.5 : 3,
    fill: lower ? ink(n) : "white", stroke: ink(n), "stroke-width": 1.5, tabindex: isChosen ? 0 : -1, role: "slider", "data-key": key,
    "aria-label": `${name} ${term.name} ${lower ? "lower " : ""}handle ${part(term).names[index]}`, "aria-valuenow": value,
    "aria-valuemin": least ?? range[0], "aria-valuemax": most ?? range[1], onpointerdown: drag, onkeydown: nudge,
  });
  return circle;
}
