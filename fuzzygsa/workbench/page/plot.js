// A variable's terms as curves, with handles to drag.

// A variable is drawn in its `box`, which is one of these.
const SMALL = { width: 300, left: 12, right: 288, top: 7, bottom: 57, height: 72, ticks: 4, zoom: 1 };
const LARGE = { width: 1000, left: 36, right: 976, top: 26, bottom: 296, height: 320, ticks: 10, zoom: 1.6 };

function across({ range: [low, high], box }, x) {
  return box.left + (box.right - box.left) * clamp((x - low) / (high - low), -0.025, 1.025);
}

const up = ({ box }, grade) => box.bottom - (box.bottom - box.top) * grade;

function corners(variable, bound) {
  const points = variable.isSugeno ? [[bound.place, 0], [bound.place, 1]] : bound.grades.map((grade, k) => [variable.x[k], grade]);
  return points.map(([x, grade]) => `${across(variable, x)},${up(variable, grade)}`);
}

// A type-2 term is shaded between its two functions, and any other beneath its one.
function curve(variable, term, n, isChosen) {
  const { box } = variable;
  const [upper, lower] = [term, term.lower].map((bound) => bound && corners(variable, bound));
  const floor = lower ?? (variable.isSugeno ? [] : [`${box.left},${box.bottom}`, `${box.right},${box.bottom}`]);
  const line = (points, width) => svg("polyline", { points: points.join(" "), fill: "none", stroke: ink(n), "stroke-width": width * box.zoom });
  return [
    svg("polygon", { points: [...upper, ...floor.toReversed()].join(" "), fill: ink(n), opacity: lower ? 0.25 : isChosen ? 0.16 : 0.05 }),
    line(upper, isChosen ? 2 : 1.2), lower && line(lower, isChosen ? 1.2 : 0.6),
  ];
}

// The large plot has room for an axis of grades, and for each term's name over its peak.
function legends(variable) {
  const { box, terms, x, isSugeno } = variable;
  const peak = ({ grades }) => (x[grades.indexOf(Math.max(...grades))] + x[grades.lastIndexOf(Math.max(...grades))]) / 2;
  return [
    [0, 0.25, 0.5, 0.75, 1].map((grade) => [
      svg("path", { d: `M${box.left} ${up(variable, grade)}H${box.right}`, stroke: "#e6e9ed" }),
      svg("text", { x: box.left - 10, y: up(variable, grade) + 4, "text-anchor": "end" }, grade),
    ]),
    terms.map((term, n) =>
      svg("text", { x: across(variable, isSugeno ? term.place : peak(term)), y: 12, "text-anchor": "middle", style: `fill: ${ink(n)}` }, term.name)),
  ];
}

function plot(variable, chosen) {
  const { box, range: [low, high] } = variable;
  const handles = variable.terms.map((term, n) => [
    term.handles.map((grip) => handle(variable, n, false, grip, n === chosen)),
    n === chosen && term.lower?.handles.map((grip) => handle(variable, n, true, grip, true)),
  ]);
  const places = Array.from({ length: box.ticks + 1 }, (_, n) => low + (n / box.ticks) * (high - low));
  const ticks = labelsOf(places).map((label, n) =>
    svg("text", { x: across(variable, places[n]), y: box.height - 1, "text-anchor": n === box.ticks ? "end" : n ? "middle" : "start" }, label));
  return svg("svg", { viewBox: `0 0 ${box.width} ${box.height}` },
    box === LARGE && legends(variable),
    svg("path", { class: "seen", fill: "#59636e", opacity: 0.3 }, svg("title", {}, "The values in the last runs")),
    variable.terms.map((term, n) => curve(variable, term, n, n === chosen)),
    svg("path", { d: `M${box.left} ${box.bottom}H${box.right}`, stroke: "#8b949e", "stroke-width": 2 }), ticks,
    svg("path", { class: "now", stroke: "#1c2128", "stroke-dasharray": "2 2" }),
    handles.filter((_, n) => n !== chosen), handles[chosen]);
}

// The histogram and the mark of the sliders' point change without the plot being built again.
function markPlot(card, variable, counts, value) {
  const { box } = variable;
  const [width, most] = [(box.right - box.left) / counts.length, Math.max(...counts, 1)];
  const bars = counts.map((count, k) => `M${box.left + k * width} ${box.bottom}v${(0.84 * (box.top - box.bottom) * count) / most}h${width}V${box.bottom}z`);
  card.querySelector(".seen").setAttribute("d", bars.join(""));
  card.querySelector(".now").setAttribute("d", value == null ? "" : `M${across(variable, value)} 2V${box.bottom + 3}`);
}

function handle(variable, n, lower, { index, origin, grade, least, most }, isChosen) {
  const { side, name, range, box } = variable;
  const [term, step, part] = [variable.terms[n], stepOf(range), (whole) => (lower ? whole.lower : whole)];
  const key = `${variable.id} handle ${n} ${index} ${lower}`;
  const target = tracked({ kind: "set_numbers", side, name, term: term.name, lower });
  const present = () => part(app.view.variables.find(({ id }) => id === variable.id).terms[n]).numbers;
  const move = (place, gesture) =>
    apply(app.view.state, { ...target(), numbers: present().with(index, clamp(snapped(place, step), least, most)) }, gesture);
  const drag = (event) => {
    const gesture = {};
    follow(event, circle.ownerSVGElement, (x) => {
      const share = (x * box.width - box.left) / (box.right - box.left);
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
    class: "handle", cx: across(variable, origin + value), cy: up(variable, grade), r: (isChosen && !lower ? 4.5 : 3) * box.zoom,
    fill: lower ? ink(n) : "white", stroke: ink(n), "stroke-width": 1.5, tabindex: isChosen ? 0 : -1, role: "slider", "data-key": key,
    "aria-label": `${name} ${term.name} ${lower ? "lower " : ""}handle ${part(term).names[index]}`, "aria-valuenow": value,
    "aria-valuemin": least ?? range[0], "aria-valuemax": most ?? range[1], onpointerdown: drag, onkeydown: nudge,
  });
  return circle;
}
