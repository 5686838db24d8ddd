// The rule viewer: each rule's conditions, its firing and its cut conclusions, under the aggregates.

const [ROW_HEIGHT, LINE_HEIGHT, LETTER_WIDTH] = [42, 14, 6.6];
const FIRING = -1; // the place of that column among the variables' numbers

// The columns alone read as "this and that", so any other rule is also written out. This is the
// number of lines that it gets.
function sentenceLines({ word, weight, sentence }, width) {
  return word === "and" && weight === 1 ? 0 : Math.ceil((sentence.length * LETTER_WIDTH) / width);
}

// Only the rows in sight are built, so that a drag keeps up with hundreds of rules.
function drawViewer() {
  const [viewer, { variables, rules, probe }] = [byId("viewer"), app.view];
  if (!probe?.viewer || viewer.hidden) return viewer.replaceChildren();
  const { cells, shapes, lowerFiring, aggregates } = probe.viewer;
  const values = [...probe.inputs, ...probe.outputs].map(([, value]) => value);
  const [inFocus, places] = viewerFocus();
  const head = { values, aggregates, intervals: probe.intervals, reached: probe.outputs.map((output) => output[2]) };
  const shown = inFocus.filter((n) => isShown(rules[n], n));
  const [{ scrollTop, clientWidth }, room] = [viewer.parentElement, Math.ceil(innerHeight / ROW_HEIGHT) + 4];
  const heights = shown.map((n) => ROW_HEIGHT + sentenceLines(rules[n], clientWidth) * LINE_HEIGHT);
  const tops = heights.reduce((sums, height) => (sums.push(sums.at(-1) + height), sums), [0]);
  const above = clamp(tops.findLastIndex((top) => top <= scrollTop) - 4, 0, Math.max(shown.length - room, 0));
  const rows = shown.slice(above, above + room).map((n, k) => ({
    rule: rules[n], height: heights[above + k], strengths: [lowerFiring[n], probe.firing[n]].map((strength) => Number(strength.toPrecision(2))),
    cells: cells[n].map((cell) => ({ ...cell, shapes: cell.shapes.map((k) => shapes[k]) })),
  }));
  const columns = places.map((n) => (n === FIRING ? "5.2em" : "minmax(4em, 1fr)")).join(" ");
  const sizes = {
    columns, sight: `${clientWidth}px`, above: `${tops[above]}px`, below: `${tops.at(-1) - tops[above + rows.length]}px`,
    ...Object.fromEntries(variables.map(({ range: [low, high] }, n) => [`at${n}`, `${100 * clamp((values[n] - low) / (high - low), 0, 1)}%`])),
  };
  for (const [name, size] of Object.entries(sizes)) viewer.style.setProperty(`--${name}`, size);
  const names = variables.map(({ name, range }) => [name, range]);
  reconcile(viewer, [head, ...rows], (row) => [row, places, row === head ? variables : names], (row) => (row === head ? viewerHead : viewerRow)(row, places));
}

// The numbers of the rules and of the columns to show: all, or those that concern one output.
function viewerFocus() {
  const { variables, rules, probe: { inputs, output, viewer: { cells } } } = app.view;
  const chosen = variables.findLastIndex((variable) => variable.name === output);
  const inFocus = [...rules.keys()].filter((r) => !isCrowded() || cells[r][chosen].shapes.length);
  const places = [...variables.keys()].filter((n) => !isCrowded() || n === chosen || inFocus.some((r) => cells[r][n].isRead));
  return [inFocus, places.toSpliced(places.findIndex((n) => n >= inputs.length), 0, FIRING)];
}

function drawViewerOutput() {
  const [holder, { probe }] = [byId("viewer-output"), app.view];
  holder.hidden = !(tab === "viewer" && probe && isCrowded());
  if (holder.hidden) return;
  const names = probe.outputs.map(([name]) => name);
  const onchange = ({ target }) => ((app.probe.output = target.value), reprobe(target));
  reconcile(holder, [0], () => [names, probe.output], () =>
    html("label", {}, "for ", select({ "aria-label": "Viewer output", "data-key": "output", onchange }, names, probe.output)));
}

// Lines come as shares of the range and grades; `top` is the grade at the upper edge.
const frame = (top, ...children) => svg("svg", { viewBox: `-0.01 ${-1.05 * top} 1.02 ${1.07 * top}`, preserveAspectRatio: "none" }, children);
const pathOf = (line) => line.map(([x, y]) => `${x},${-y}`).join(" ");
const outline = (line, stroke) => svg("polyline", { points: pathOf(line), style: stroke && `stroke: ${stroke}` });

const floor = () => outline([[0, 0], [1, 0]], "var(--line)");

function area(whole, kind) {
  const line = whole.filter((_, n) => whole.slice(Math.max(n - 1, 0), n + 2).some(([, y]) => y > 0));
  return line.length > 0 && svg("polygon", { class: kind, points: pathOf([[line[0][0], 0], ...line, [line.at(-1)[0], 0]]) });
}

// A nested frame shows only the part of a term that lies below its grade.
const filledTo = (line, grade) => grade > 0 && svg("svg", { y: -grade, width: 1, height: grade, viewBox: `0 ${-grade} 1 ${grade}`, preserveAspectRatio: "none" }, area(line, "graded"));

function viewerCell(n, caption, picture, hasMark) {
  const { side, name, isSugeno, terms, range: [low, high] } = app.view.variables[n];
  const put = (share) => setInputs(null, [name, snapped(low + clamp(share, 0, 1) * (high - low), stepOf([low, high]))]);
  const onpointerdown = (event) => follow(event, event.currentTarget, put)(event);
  const hasStems = isSugeno || terms.every((term) => term.shape === "singleton");
  return html("div", { class: `cell ${side} ${hasStems ? "stems" : ""}`, ...(side === "inputs" && { onpointerdown }) },
    caption, html("div", { class: "picture" }, picture, hasMark && html("i", { style: `left: var(--at${n})` })));
}

function viewerHead({ values, aggregates, intervals, reached }, places) {
  const first = values.length - aggregates.length;
  const cells = app.view.variables.map((variable, n) => {
    const [[low, high], k] = [variable.range, n - first];
    const share = (x) => clamp((x - low) / (high - low), 0, 1);
    const caption = html("div", { class: "caption", title: variable.name }, html("span", {}, variable.name), html("b", {}, values[n] == null ? "none" : short(values[n])));
    const curves = (term, t) => [term, term.lower].map((bound) => bound && outline(bound.grades.map((grade, p) => [share(variable.x[p]), grade]), ink(t)));
    if (k < 0) return viewerCell(n, caption, frame(1, variable.terms.map(curves)), true);
    const [top, [left, right]] = [Math.max(1, ...aggregates[k][0].map(([, y]) => y)), intervals[k]];
    const interval = left < right && area([[share(left), top], [share(right), top]], "interval");
    const picture = [frame(top, floor(), interval, aggregates[k].map((line) => area(line, "cut"))), !reached[k] && html("span", { class: "message" }, "no rule fires")];
    return viewerCell(n, caption, picture, values[n] != null);
  });
  return html("div", { class: "row head", role: "group", "aria-label": "Inputs and aggregates" },
    html("span"), places.map((n) => cells[n] ?? html("span", { class: "soft firing" }, "firing")));
}

function viewerRow({ rule, height, strengths: [least, most], cells }, places) {
  const first = app.view.probe.inputs.length;
  const drawn = cells.map(({ words, shapes, cut }, n) => {
    const grades = shapes.flatMap((shape) => (shape.grades ? [between(shape.grades.at(-1), shape.grades[0])] : []));
    const picture = frame(1, shapes.length > 0 && floor(), shapes.map(({ lines, grades }) => lines.map((line, k) => [grades && filledTo(line, grades[k]), outline(line)])), cut?.map((line) => area(line, "cut")));
    return viewerCell(n, html("div", { class: "caption soft" }, words, html("span", {}, grades.join(", ").replace(/0(\.\d+–)0/g, "$1"))), picture, n < first && shapes.length > 0);
  });
  const firing = html("div", { class: "meter firing", style: `--share: ${100 * most}%` }, rule.enabled ? between(least, most) : "off");
  return html("div", { class: `row ${most ? "" : "idle"}`, style: `height: ${height}px`, title: `${rule.label}: ${rule.sentence}`, role: "group", "aria-label": `${rule.label} in the viewer` },
    height > ROW_HEIGHT && html("div", { class: "written" }, rule.sentence),
    html("span", { class: "soft name" }, rule.label), places.map((n) => drawn[n] ?? firing));
}

function between(least, most) {
  const [a, b] = [least, most].map((grade) => (grade && grade < 0.005 ? "<0.01" : String(Number(grade.toFixed(2)))));
  return a === b ? b : `${a}–${b}`;
}
