// A card for each variable: its terms with handles to drag, and the chosen term's numbers.

const PLOT = { width: 300, left: 12, right: 288, top: 7, bottom: 57, height: 72 };
const cards = { open: null, chosen: new Map(), details: new Set() };
const idOf = (variable) => `${variable.side} ${variable.name}`;
const isOpen = (variable, n) => (cards.open ? cards.open === idOf(variable) : n === 0);
const chosenIn = (variable) => Math.min(cards.chosen.get(idOf(variable)) ?? 0, variable.terms.length - 1);

function choose(variable, n) {
  cards.open = idOf(variable);
  cards.chosen.set(cards.open, n);
  drawTerms();
}

function histogramOf(variable) {
  return app.runs?.histograms.find(([side, name]) => side === variable.side && name === variable.name)?.[2];
}

function drawTerms() {
  const signature = (variable, n) => [variable, chosenIn(variable), isOpen(variable, n)];
  reconcile(byId("terms"), app.view.variables, signature, (variable, n) => card(variable, isOpen(variable, n)));
  const values = [...app.view.probe.inputs, ...app.view.probe.outputs];
  app.view.variables.forEach((variable, n) => {
    const [own, counts] = [byId("terms").children[n], histogramOf(variable) ?? []];
    const [width, most] = [(PLOT.right - PLOT.left) / counts.length, Math.max(...counts)];
    const bars = counts.map((count, k) => `M${PLOT.left + k * width} ${PLOT.bottom}v${(-42 * count) / most}h${width}V${PLOT.bottom}z`);
    own.querySelector(".seen").setAttribute("d", bars.join(""));
    own.querySelector(".now").setAttribute("d", values[n][1] == null ? "" : `M${across(variable, values[n][1])} 2V${PLOT.bottom + 3}`);
  });
}

function across({ range: [low, high] }, x) {
  return PLOT.left + (PLOT.right - PLOT.left) * clamp((x - low) / (high - low), -0.025, 1.025);
}

const up = (grade) => PLOT.bottom - (PLOT.bottom - PLOT.top) * grade;

function card(variable, open) {
  const { side, name, terms } = variable;
  const chosen = open ? chosenIn(variable) : -1;
  const chips = terms.map((term, n) =>
    html("button", {
      class: "chip", style: `--ink: ${ink(n)}`, "aria-pressed": String(n === chosen), "data-key": `${idOf(variable)} chip ${n}`,
      onclick: () => choose(variable, n),
    }, term.name));
  const add = html("button", {
    class: "icon", "aria-label": `Add a term to ${name}`, title: "Add a term", "data-key": `${idOf(variable)} add`,
    onclick: () => edit(add, { kind: "add_term", side, name }).then(() => choose(variable, terms.length)),
  }, "+");
  return html("div", { class: "card", role: "group", "aria-label": `${side.slice(0, -1)} ${name}` },
    html("div", { class: "bar" }, html("h2", {}, name, " ", html("span", { class: "soft" }, side.slice(0, -1))), chips, add),
    plot(variable, chosen),
    open && [termFields(variable, terms[chosen]), variableFields(variable)]);
}

function plot(variable, chosen) {
  const [low, high] = variable.range;
  const curves = variable.terms.map((term, n) => {
    const line = term.grades.map((grade, k) => `${across(variable, variable.x[k])},${up(grade)}`).join(" ");
    return [
      svg("polygon", { points: `${PLOT.left},${PLOT.bottom} ${line} ${PLOT.right},${PLOT.bottom}`, fill: ink(n), opacity: n === chosen ? 0.16 : 0.05 }),
      svg("polyline", { points: line, fill: "none", stroke: ink(n), "stroke-width": n === chosen ? 2 : 1.2 }),
    ];
  });
  const handles = variable.terms.map((term, n) => term.handles.map((own) => handle(variable, n, own, n === chosen)));
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share, n) =>
    svg("text", { x: across(variable, low + share * (high - low)), y: PLOT.height - 1, "text-anchor": n === 4 ? "end" : n ? "middle" : "start" },
      short(low + share * (high - low))));
  return svg("svg", { viewBox: `0 0 ${PLOT.width} ${PLOT.height}` },
    svg("path", { class: "seen", fill: "#59636e", opacity: 0.3 }, svg("title", {}, "The values in the last runs")),
    curves, svg("path", { d: `M${PLOT.left} ${PLOT.bottom}H${PLOT.right}`, stroke: "#8b949e", "stroke-width": 2 }), ticks,
    svg("path", { class: "now", stroke: "#1c2128", "stroke-dasharray": "2 2" }),
    handles.filter((_, n) => n !== chosen), handles[chosen]);
}

function handle(variable, n, { index, origin, grade, least, most }, isChosen) {
  const { side, name, range } = variable;
  const [term, step] = [variable.terms[n], stepOf(range)];
  const key = `${idOf(variable)} handle ${n} ${index}`;
  const present = () => app.view.variables.find((own) => idOf(own) === idOf(variable)).terms[n].numbers;
  const move = (place, gesture) => {
    const numbers = present().with(index, clamp(snapped(place, step), least, most));
    return apply(app.view.state, { kind: "set_numbers", side, name, term: term.name, numbers }, gesture);
  };
  const drag = (event) => {
    event.preventDefault();
    const [box, listening] = [circle.ownerSVGElement.getBoundingClientRect(), new AbortController()];
    addEventListener("pointermove", ({ clientX }) => {
      const share = (((clientX - box.left) / box.width) * PLOT.width - PLOT.left) / (PLOT.right - PLOT.left);
      latestOnly(null, () => move(range[0] + clamp(share, 0, 1) * (range[1] - range[0]) - origin, listening));
    }, { signal: listening.signal });
    for (const ending of ["pointerup", "pointercancel"]) {
      addEventListener(ending, () => (listening.abort(), choose(variable, n)), { signal: listening.signal });
    }
  };
  const nudge = (event) => {
    const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    inTurn(circle, () => move(present()[index] + way * step * (event.shiftKey ? 10 : 1), key));
  };
  const circle = svg("circle", {
    class: "handle", cx: across(variable, origin + term.numbers[index]), cy: up(grade), r: isChosen ? 4.5 : 3,
    fill: "white", stroke: ink(n), "stroke-width": 1.5, tabindex: isChosen ? 0 : -1, role: "slider", "data-key": key,
    "aria-label": `${name} ${term.name} handle ${term.names[index]}`, "aria-valuenow": term.numbers[index],
    "aria-valuemin": least ?? range[0], "aria-valuemax": most ?? range[1], onpointerdown: drag, onkeydown: nudge,
  });
  return circle;
}

function termFields(variable, term) {
  const target = { side: variable.side, name: variable.name, term: term.name };
  const named = (words) => ({ "aria-label": `${variable.name} ${term.name} ${words}`, title: words, "data-key": `${idOf(variable)} ${words}` });
  const numbers = term.numbers.map((value, n) =>
    field({ ...named(term.shape === "points" ? `${term.names[n]} ${(n >> 1) + 1}` : term.names[n]), value, inputmode: "decimal" },
      (input) => edit(input, { kind: "set_numbers", ...target, numbers: numbers.map((own) => own.value) })));
  const shapes = [...new Set([...app.file.choices.shapes, term.shape])];
  return [
    html("div", { class: "bar fields" }, numbers),
    html("div", { class: "bar fields" },
      field({ ...named("name"), value: term.name }, (input) => edit(input, { kind: "rename_term", ...target, to: input.value })),
      select({ ...named("shape"), onchange: (e) => edit(e.target, { kind: "set_shape", ...target, shape: e.target.value }) }, shapes, term.shape),
      html("button", { ...named("delete"), onclick: (e) => edit(e.target, { kind: "delete_term", ...target }) }, "Delete")),
  ];
}

function variableFields(variable) {
  const { side, name } = variable;
  const named = (words) => ({ "aria-label": `${name} ${words}`, title: words, "data-key": `${idOf(variable)} ${words}` });
  const ends = (words, values, onvalue) => ["start", "end"].map((end, n) => field({ ...named(`${words} ${end}`), value: values[n] }, onvalue));
  const range = ends("range", variable.range, (input) => edit(input, { kind: "set_range", side, name, low: range[0].value, high: range[1].value }));
  const bind = (control) => edit(control, { kind: "set_binding", side, name, to: target.value, low: span[0].value, high: span[1].value });
  const [kind, span] = [side === "inputs" ? "signal" : "parameter", ends("span", variable.span, bind)];
  const known = new Set([...app.file.choices[side], ...(variable.binding ? [variable.binding] : [])]);
  const target = select({ ...named(kind), onchange: () => bind(target) }, [["", `no ${kind}`], ...known], variable.binding ?? "");
  const ontoggle = (event) => cards.details[event.target.open ? "add" : "delete"](idOf(variable));
  return html("details", { open: cards.details.has(idOf(variable)), ontoggle },
    html("summary", {}, `Range and binding (${variable.binding ?? `no ${kind}`})`),
    html("div", { class: "bar fields" }, "The range", range[0], "to", range[1]),
    html("div", { class: "bar fields" }, "stands for", target),
    variable.binding && html("div", { class: "bar fields" }, "from", span[0], "to", span[1]));
}
