// A card for each variable, its large editor, and its settings: name, range, binding and even terms.

// What is open and chosen, by the variables' ids. `layouts` holds the choices beside "Lay out".
const cards = { open: null, large: null, chosen: new Map(), details: new Set(), layouts: new Map() };
const isOpen = (variable, n) => (app.view.variables.some(({ id }) => id === cards.open) ? cards.open === variable.id : n === 0);
const chosenIn = (variable) => Math.min(cards.chosen.get(variable.id) ?? 0, variable.terms.length - 1);
const bindingKind = (side) => (side === "inputs" ? "signal" : "parameter");

function choose(variable, n) {
  cards.open = variable.id;
  cards.chosen.set(cards.open, n);
  drawVariables();
}

// The editor covers the page, so the banner and the note move into it while it is open.
function openEditor(variable) {
  cards.large = variable.id;
  choose(variable, chosenIn(variable));
  byId("editor").showModal();
  byId("large").after(byId("banner"), byId("note"));
}

function closeEditor() {
  cards.large = null;
  document.querySelector("header").after(byId("banner"));
  byId("rules").append(byId("note"));
  drawVariables();
  drawStatus();
}

function drawVariables() {
  const { variables, probe, kinds } = app.view;
  const enlarged = variables.findIndex(({ id }) => id === cards.large);
  if (cards.large && enlarged < 0) [cards.large] = [null, byId("editor").close()];
  const values = probe ? [...probe.inputs, ...probe.outputs] : [];
  const draw = (parent, places, box, hasFields) => {
    const signature = (n) => [variables[n], chosenIn(variables[n]), hasFields(n) && [kinds, app.offers[variables[n].side]]];
    reconcile(parent, places, signature, (n) => card({ ...variables[n], box }, hasFields(n)));
    places.forEach((n, k) => {
      const counts = app.runs?.histograms.find(([side, name]) => side === variables[n].side && name === variables[n].name)?.[2];
      markPlot(parent.children[k], { ...variables[n], box }, counts ?? [], values[n]?.[1]);
    });
  };
  draw(byId("cards"), [...variables.keys()], SMALL, (n) => !cards.large && isOpen(variables[n], n));
  draw(byId("large"), cards.large ? [enlarged] : [], LARGE, () => true);
}

function card(variable, open) {
  const { side, name, terms } = variable;
  const [chosen, isLarge] = [open ? chosenIn(variable) : -1, variable.box === LARGE];
  const enlarge = html("button", {
    class: "icon", "aria-label": `Open ${name} in the large editor`, title: "Open in the large editor", "data-key": `${variable.id} enlarge`,
    onclick: () => openEditor(variable),
  }, svg("svg", { class: "enlarge", viewBox: "0 0 12 12" }, svg("path", { d: "M7 1h4v4M11 1L1 11M1 7v4h4", fill: "none", stroke: "currentColor", "stroke-width": 1.3 })));
  const allTerms = () => html("div", { class: "terms" }, terms.map((term, n) => html("div", { style: `--ink: ${ink(n)}` }, termFields(variable, term, n))));
  const chips = terms.map((term, n) =>
    html("button", {
      class: "chip", style: `--ink: ${ink(n)}`, "aria-pressed": String(n === chosen), "data-key": `${variable.id} chip ${n}`,
      onclick: () => choose(variable, n),
    }, term.name));
  const add = html("button", {
    class: "icon", "aria-label": `Add a term to ${name}`, title: "Add a term", "data-key": `${variable.id} add`,
    onclick: () => edit(add, { kind: "add_term", side, name }).then(() => choose(variable, terms.length)),
  }, "+");
  const title = html("h2", { onclick: () => choose(variable, chosenIn(variable)) }, name, " ", html("span", { class: "soft" }, side.slice(0, -1)));
  return html("div", { class: "card", role: "group", "aria-label": `${side.slice(0, -1)} ${name}` },
    html("div", { class: "bar" }, title, chips, add, !isLarge && enlarge),
    plot(variable, chosen),
    open && [isLarge ? allTerms() : termFields(variable, terms[chosen], chosen), settings(variable)]);
}

function settings(variable) {
  const { side, name } = variable;
  const named = (words) => ({ "aria-label": `${name} ${words}`, title: words, "data-key": `${variable.id} settings ${words}` });
  const row = (words, ...controls) => html("div", { class: "bar fields" }, html("span", { class: "soft part" }, words), controls);
  const ends = (words, values, onvalue) => ["start", "end"].map((end, n) => field({ ...named(`${words} ${end}`), value: values[n] }, onvalue));
  const setEnds = (change, [start, end], input) => edit(input, { ...change, side, name, low: typedIn(start), high: typedIn(end) });
  const range = ends("range", variable.range, (input) => setEnds({ kind: "set_range" }, range, input));
  const span = ends("span", variable.span, (input) => setEnds({ kind: "set_binding", to: null }, span, input));
  const kind = bindingKind(side);
  const meanings = new Map(app.offers[side].map(([binding, meaning]) => [binding, meaning]));
  const known = new Set([...meanings.keys(), ...(variable.binding ? [variable.binding] : [])]);
  const target = select({ ...named(kind), onchange: () => bind(target, variable) }, [["", `no ${kind}`], ...known], variable.binding ?? "");
  for (const option of target.options) option.title = meanings.get(option.value) ?? "";

  const shapes = variable.isSugeno ? ["constant"] : app.file.choices.evenShapes;
  const layout = { count: Math.max(variable.terms.length, 2), shape: variable.terms[0].shape, ...cards.layouts.get(variable.id) };
  const remember = (part) => (event) => cards.layouts.set(variable.id, { ...cards.layouts.get(variable.id), [part]: event.target.value });
  const count = html("input", { ...named("number of even terms"), type: "number", min: 2, value: layout.count, oninput: remember("count") });
  const shape = select({ ...named("shape of even terms"), onchange: remember("shape") }, shapes, layout.shape);
  const layOut = (e) => edit(e.target, { kind: "even_terms", side, name, count: count.value, shape: shape.value }, `Laid out the terms of ${name}.`);
  const remove = (e) => edit(e.target, { kind: "delete_variable", side, name }, `Deleted the ${side.slice(0, -1)} ${name}.`);
  const ontoggle = (event) => cards.details[event.target.open ? "add" : "delete"](variable.id);
  return html("details", variable.box === LARGE ? { open: true } : { open: cards.details.has(variable.id), ontoggle },
    html("summary", {}, `Settings (${variable.binding ?? `no ${kind}`})`),
    row("name", field({ ...named("name"), value: name }, (input) => edit(input, { kind: "rename_variable", side, name, to: input.value })),
      html("button", { ...named("delete"), onclick: remove }, "Delete")),
    row("range", range[0], "to", range[1]),
    row("terms", count, shape, html("button", { ...named("lay out evenly"), onclick: layOut }, "Lay out")),
    row(side === "inputs" ? "reads" : "sets", target),
    variable.binding && [html("p", { class: "soft" }, meanings.get(variable.binding) ?? ""),
      row("span", span[0], "to", span[1], html("span", { class: "soft" }, variable.log ? `of the ${kind}'s logarithm (base 10)` : `of the ${kind}`))],
    side === "outputs" && variable.binding && delivery(variable, named, row));
}

// Another signal or parameter has other values, so the variable gets the span that is usual for it.
function bind(control, { side, name }) {
  const to = control.value;
  const [low, high] = app.offers[side].find(([binding]) => binding === to)?.[2] ?? [null, null];
  const words = low !== null && `The range of ${name} now stands for ${to} from ${short(low)} to ${short(high)}. You can change this span under Settings.`;
  edit(control, { kind: "set_binding", side, name, to, low, high }, words);
}

// How an output reaches its parameter.
function delivery({ name, mode, limits, sharing }, named, row) {
  const send = (control, change) => edit(control, { kind: "set_delivery", name, mode: null, sharing: null, low: null, high: null, ...change });
  const modes = [["set", "sets the parameter"], ["add", "is added to it"]];
  const how = select({ ...named("mode"), onchange: () => send(how, { mode: how.value }) }, modes, mode);
  const shares = [["own", "gets its own value"], ["mean", "gets the swarm's mean"], ["random", "gets another's value"]];
  const whose = select({ ...named("sharing"), onchange: () => send(whose, { sharing: whose.value }) }, shares, sharing);
  const ends = ["lower", "upper"].map((end, n) =>
    field({ ...named(`${end} limit`), value: limits?.[n] ?? "" }, (input) => send(input, { low: typedIn(ends[0]), high: typedIn(ends[1]) })));
  return [row("output", how), mode === "add" && row("", "sum from", ends[0], "to", ends[1]), row("agent", whose)];
}
