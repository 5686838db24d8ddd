// The operators, each output's defuzzifier, and the kind of the rule base.

const ROLES = [
  ["conjunction", "and", "Combines the membership grades of a rule's conditions (antecedents)."],
  ["disjunction", "or", "Combines them where the rule says “or”."],
  ["implication", "implication", "Cuts or scales a conclusion (consequent) by its rule's firing strength."],
];
const METHOD_NAMES = { mom: "mean of maxima", som: "smallest of maxima", lom: "largest of maxima", wtaver: "weighted average", wtsum: "weighted sum", probor: "probabilistic or" };

let typedFootprint = null;

function drawSystem() {
  const { operators, kinds, variables } = app.view;
  const outputs = variables.filter((variable) => variable.side === "outputs").map(({ name, aggregation, defuzzifier, isSugeno, ...rest }) =>
    ({ name, aggregation, defuzzifier, isSugeno, fallback: rest.default }));
  reconcile(byId("inference"), [0], () => [operators, kinds, outputs, app.view.footprint], () => html("div", {},
    html("h2", {}, "Operators"),
    html("table", {}, ROLES.map(([role, word, meaning]) => html("tr", {}, html("th", { scope: "row" }, word),
      html("td", {}, picker(`Operator ${word}`, role, operators[role], { kind: "set_operator", role })), html("td", { class: "soft" }, meaning)))),
    outputs.length > 0 && [html("h2", {}, "Outputs"), html("table", {},
      html("tr", { class: "soft" }, ["", "aggregation", "defuzzifier", "if no rule fires"].map((words) => html("td", {}, words))), outputs.map(outputRow))],
    kindFields(kinds, outputs)));
}

function picker(words, list, chosen, change) {
  const options = app.file.choices[list].map((name) => [name, METHOD_NAMES[name] ?? name]);
  return select({ "aria-label": words, "data-key": words, onchange: ({ target }) => edit(target, { ...change, to: target.value }) }, options, chosen);
}

function outputRow({ name, aggregation, defuzzifier, isSugeno, fallback }) {
  const change = (part) => ({ kind: "set_output", name, part });
  const attributes = { "aria-label": `${name} default`, "data-key": `${name} default`, value: fallback ?? "", placeholder: "its last value" };
  return html("tr", {}, html("th", { scope: "row" }, name), [
    isSugeno ? aggregation : picker(`${name} aggregation`, "aggregation", aggregation, change("aggregation")),
    picker(`${name} defuzzifier`, isSugeno ? "sugenoDefuzzifier" : "defuzzifier", defuzzifier, change("defuzzifier")),
    field(attributes, (input) => edit(input, { ...change("default"), to: input.value })),
  ].map((control) => html("td", {}, control)));
}

function kindFields(kinds, outputs) {
  const isType2 = kinds.includes("interval type-2");
  const footprint = html("input", {
    "aria-label": "Footprint", "data-key": "footprint", value: typedFootprint ?? app.view.footprint, class: "weight", oninput: ({ target }) => (typedFootprint = target.value),
  });
  const row = (to, words, disabled, ...meaning) => html("tr", {},
    html("td", {}, html("button", { "data-key": to, disabled, onclick: (e) => edit(e.target, { kind: "convert", to, footprint: footprint.value }) }, words)),
    html("td", { class: "soft" }, meaning));
  const names = [...(outputs.every((output) => output.isSugeno) && outputs.length ? [] : ["Mamdani"]), ...kinds, ...(isType2 ? [] : ["type 1"])];
  return [html("h2", {}, `Kind: ${names.join(", ")}`), html("table", {},
    row("sugeno", "To Sugeno", outputs.every((output) => output.isSugeno), "Each output term becomes a constant, to which you can add slopes."),
    row("type2", "To type-2", false, "Each term gets a lower membership function, smaller by this share: ", footprint),
    row("type1", "To type 1", !isType2, "Only the upper membership functions are kept."))];
}
