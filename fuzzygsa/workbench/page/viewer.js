// The rule viewer: each rule's conditions, its firing and its cut conclusions, under the aggregates.

const ROW_HEIGHT = 42;

// Only the rows in sight are built, so that a drag keeps up with hundreds of rules.
function drawViewer() {
  const [viewer, { variables, rules, probe }] = [byId("viewer"), app.view];
  if (!probe?.viewer || viewer.hidden) return viewer.replaceChildren();
  const { cells, shapes, lowerFiring, aggregates } = probe.viewer;
  const values = [...probe.inputs, ...probe.outputs].map(([, value]) => value);
  const head = { values, aggregates, intervals: probe.intervals, reached: probe.outputs.map((own) => own[2]) };
  const shown = [...rules.keys()].filter((n) => isShown(rules[n], n));
  const [{ scrollTop }, room] = [viewer.parentElement, Math.ceil(innerHeight / ROW_HEIGHT) + 4];
  const above = clamp(Math.floor(scrollTop / ROW_HEIGHT) - 4, 0, Math.max(shown.length - room, 0));
  const rows = shown.slice(above, above + room).map((n) => ({
    rule: rules[n], strengths: [lowerFiring[n], probe.firing[n]].map((own) => Number(own.toPrecision(2))),
    cells: cells[n].map((cell) => ({ ...cell, shapes: cell.shapes.map((k) => shapes[k]) })),
  }));
  const columns = (count) => `repeat(${count}, minmax(4em, 1fr))`;
  const sizes = {
    columns: `${columns(probe.inputs.length)} 5.2em ${columns(probe.outputs.length)}`, row: `${ROW_HEIGHT}px`,
    above: `${above * ROW_HEIGHT}px`, below: `${(shown.length - above - rows.length) * ROW_HEIGHT}px`,
    ...Object.fromEntries(variables.map(({ range: [low, high] }, n) => [`at${n}`, `${100 * clamp((values[n] - low) / (high - low), 0, 1)}%`])),
  };
  for (const [name, size] of Object.entries(sizes)) viewer.style.setProperty(`--${name}`, size);
  const names = variables.map(({ name, range }) => [name, range]);
  reconcile(viewer, [head, ...rows], (own) => [own, own === head ? variables : names], (own) => (own === head ? viewerHead(own) : viewerRow(own)));
}

// Lines come as shares of the range and grades; `top` is the grade at the upper edge.
const frame = (top, ...children) => svg("svg", { viewBox: `-0.01 ${-1.05 * top} 1.02 ${1.07 * top}`, preserveAspectRatio: "none" }, children);
const pathOf = (line) => line.map(([x, y]) => `${x},${-y}`).join(" ");
const outline = (line, stroke) => svg("polyline", { points: pathOf(line), style: stroke && `stroke: ${stroke}` });

function area(whole, kind) {
  const line = whole.filter((_, n) => whole.slice(Math.max(n - 1, 0), n + 2).some(([, y]) => y > 0));
  return line.length > 0 && svg("polygon", { class: kind, points: pathOf([[line[0][0], 0], ...line, [line.at(-1)[0], 0]]) });
}

// A nested frame shows only the part of a term that lies below its grade.
const filledTo = (line, grade) => grade > 0 && svg("svg", { y: -grade, width: 1, height: grade, viewBox: `0 ${-grade} 1 ${grade}`, preserveAspectRatio: "none" }, area(line, "graded"));

function viewerCell(n, caption, picture, hasMark) {
  const { side, name, isSugeno, range: [low, high] } = app.view.variables[n];
  const put = (share) => setInputs(null, [name, snapped(low + clamp(share, 0, 1) * (high - low), stepOf([low, high]))]);
  const onpointerdown = (event) => follow(event, event.currentTarget, put)(event);
  return html("div", { class: `cell ${side} ${isSugeno ? "stems" : ""}`, ...(side === "inputs" && { onpointerdown }) },
    caption, html("div", { class: "picture" }, picture, hasMark && html("i", { style: `left: var(--at${n})` })));
}

function viewerHead({ values, aggregates, intervals, reached }) {
  const first = values.length - aggregates.length;
  const cells = app.view.variables.map((variable, n) => {
    const [[low, high], k] = [variable.range, n - first];
    const share = (x) => clamp((x - low) / (high - low), 0, 1);
    const caption = html("div", { class: "caption", title: variable.name }, html("span", {}, variable.name), html("b", {}, values[n] == null ? "none" : short(values[n])));
    if (k < 0) return viewerCell(n, caption, frame(1, variable.terms.map((term, t) => outline(term.grades.map((grade, p) => [share(variable.x[p]), grade]), ink(t)))), true);
    const [top, [left, right]] = [Math.max(1, ...aggregates[k][0].map(([, y]) => y)), intervals[k]];
    const interval = left < right && area([[share(left), top], [share(right), top]], "interval");
    const picture = [frame(top, interval, aggregates[k].map((line) => area(line, "cut"))), !reached[k] && html("span", { class: "message" }, "no rule fires")];
    return viewerCell(n, caption, picture, values[n] != null);
  });
  return html("div", { class: "row head", role: "group", "aria-label": "Inputs and aggregates" },
    html("span"), cells.toSpliced(first, 0, html("span", { class: "soft firing" }, "firing")));
}

function viewerRow({ rule, strengths: [least, most], cells }) {
  const first = app.view.probe.inputs.length;
  const drawn = cells.map(({ words, shapes, cut }, n) => {
    const grades = shapes.flatMap((shape) => (shape.grades ? [between(shape.grades.at(-1), shape.grades[0])] : []));
    const picture = frame(1, shapes.map(({ lines, grades }) => lines.map((line, k) => [grades && filledTo(line, grades[k]), outline(line)])), cut?.map((line) => area(line, "cut")));
    return viewerCell(n, html("div", { class: "caption soft" }, words, html("span", {}, grades.join(", ").replace(/0(\.\d+–)0/g, "$1"))), picture, n < first);
  });
  const firing = html("div", { class: "meter firing", style: `--share: ${100 * most}%` }, rule.enabled ? between(least, most) : "off");
  return html("div", { class: `row ${most ? "" : "idle"}`, title: `${rule.label}: ${rule.sentence}`, role: "group", "aria-label": `${rule.label} in the viewer` },
    html("span", { class: "soft name" }, rule.label, rule.word === "or" && html("b", {}, " or")), drawn.toSpliced(first, 0, firing));
}

function between(least, most) {
  const [a, b] = [least, most].map((own) => (own && own < 0.005 ? "<0.01" : String(Number(own.toFixed(2)))));
  return a === b ? b : `${a}–${b}`;
}
