// A card for each variable, and its settings: name, range, binding and even terms.

const cards = { open: null, chosen: new Map(), details: new Set() };
const idOf = (variable) => `${variable.side} ${variable.name}`;
const isOpen = (variable, n) => (app.view.variables.some((own) => idOf(own) === cards.open) ? cards.open === idOf(variable) : n === 0);
const chosenIn = (variable) => Math.min(cards.chosen.get(idOf(variable)) ?? 0, variable.terms.length - 1);
const bindingKind = (side) => (side === "inputs" ? "signal" : "parameter");

function choose(variable, n) {
  cards.open = idOf(variable);
  cards.chosen.set(cards.open, n);
  drawVariables();
}

function drawVariables() {
  const { variables, probe, kinds } = app.view;
  const signature = (variable, n) => [variable, chosenIn(variable), isOpen(variable, n) && [kinds, app.offers[variable.side]]];
  reconcile(byId("cards"), variables, signature, (variable, n) => card(variable, isOpen(variable, n)));
  const values = probe ? [...probe.inputs, ...probe.outputs] : [];
  variables.forEach((variable, n) => {
    const counts = app.runs?.histograms.find(([side, name]) => side === variable.side && name === variable.name)?.[2];
    markPlot(byId("cards").children[n], variable, counts ?? [], values[n]?.[1]);
  });
}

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
  const title = html("h2", { onclick: () => choose(variable, chosenIn(variable)) }, name, " ", html("span", { class: "soft" }, side.slice(0, -1)));
  return html("div", { class: "card", role: "group", "aria-label": `${side.slice(0, -1)} ${name}` },
    html("div", { class: "bar" }, title, chips, add),
    plot(variable, chosen),
    open && [termFields(variable, terms[chosen]), settings(variable)]);
}

function settings(variable) {
  const { side, name } = variable;
  const named = (words) => ({ "aria-label": `${name} ${words}`, title: words, "data-key": `${side} settings ${words}` });
  const row = (words, ...controls) => html("div", { class: "bar fields" }, html("span", { class: "soft part" }, words), controls);
  const ends = (words, values, onvalue) => ["start", "end"].map((end, n) => field({ ...named(`${words} ${end}`), value: values[n] }, onvalue));
  const range = ends("range", variable.range, (input) => edit(input, { kind: "set_range", side, name, low: range[0].value, high: range[1].value }));
  const bind = (control) => edit(control, { kind: "set_binding", side, name, to: target.value, low: span[0].value, high: span[1].value });
  const [kind, span] = [bindingKind(side), ends("span", variable.span, bind)];
  const meanings = new Map(app.offers[side].map(([own, meaning]) => [own, meaning]));
  const known = new Set([...meanings.keys(), ...(variable.binding ? [variable.binding] : [])]);
  const target = select({ ...named(kind), onchange: () => bind(target) }, [["", `no ${kind}`], ...known], variable.binding ?? "");
  for (const option of target.options) option.title = meanings.get(option.value) ?? "";

  const count = html("input", { ...named("number of even terms"), type: "number", min: 2, value: Math.max(variable.terms.length, 2) });
  const shape = select(named("shape of even terms"), variable.isSugeno ? ["constant"] : app.file.choices.evenShapes);
  const layOut = (e) => edit(e.target, { kind: "even_terms", side, name, count: count.value, shape: shape.value }, `Laid out the terms of ${name}.`);
  const remove = (e) => edit(e.target, { kind: "delete_variable", side, name }, `Deleted the ${side.slice(0, -1)} ${name}.`);
  const ontoggle = (event) => cards.details[event.target.open ? "add" : "delete"](idOf(variable));
  return html("details", { open: cards.details.has(idOf(variable)), ontoggle },
    html("summary", {}, `Settings (${variable.binding ?? `no ${kind}`})`),
    row("name", field({ ...named("name"), value: name }, (input) => renameVariable(input, variable)), html("button", { ...named("delete"), onclick: remove }, "Delete")),
    row("range", range[0], "to", range[1]),
    row("terms", count, shape, html("button", { ...named("lay out evenly"), onclick: layOut }, "Lay out")),
    row(side === "inputs" ? "reads" : "sets", target),
    variable.binding && [html("p", { class: "soft" }, meanings.get(variable.binding) ?? ""),
      row("", "at the ends:", span[0], "and", span[1])]);
}

// The card stays open under its new name.
async function renameVariable(input, variable) {
  const { side, name } = variable;
  cards.open = idOf({ side, name: input.value.trim() });
  cards.details.add(cards.open);
  if (!(await edit(input, { kind: "rename_variable", side, name, to: input.value }))) cards.open = idOf(variable);
}
