// The dialog that adds an input or an output.

function openAdding(side) {
  const [dialog, kind, { variables }] = [byId("adding"), bindingKind(side), app.view];
  const taken = new Set(variables.filter((variable) => variable.side === side).map((variable) => variable.binding));
  const offers = [...app.offers[side], ["", `no ${kind} yet; choose one later`, [0, 1]]];
  const box = (words, attributes) => html("input", { "aria-label": `New ${words}`, autocomplete: "off", ...attributes });
  const [name, low, high, count] = [box("name", { class: "name" }), box("range start"), box("range end"), box("number of terms", { type: "number", value: 3 })];
  const isSugeno = side === "outputs" && variables.some((variable) => variable.isSugeno);
  const shapes = [...app.file.choices.evenShapes, ...(side === "outputs" ? [["constant", "constant (Sugeno)"]] : [])];
  const shape = select({ "aria-label": "New shape" }, shapes, isSugeno ? "constant" : "triangle");
  const suggest = ([binding, , range]) => ([name.placeholder, low.value, high.value] = [binding || side.slice(0, -1), ...range]);
  const first = offers.find(([binding]) => !taken.has(binding));
  const choices = offers.map((offer) => html("label", {},
    html("input", { type: "radio", name: "binding", value: offer[0], checked: offer === first, autofocus: offer === first, onchange: () => suggest(offer) }),
    html("b", {}, offer[0] || "none"), html("span", {}, offer[1], taken.has(offer[0]) && " (in use)")));
  const submit = html("button", { class: "primary" }, "Add");
  const onsubmit = async (event) => {
    event.preventDefault();
    const change = { side, name: name.value, binding: form.elements.binding.value, low: low.value, high: high.value, count: count.value, shape: shape.value };
    if (!(await edit(submit, { kind: "add_variable", ...change }))) return;
    dialog.close();
    choose(app.view.variables.findLast((variable) => variable.side === side), 0);
    byId("cards").children[app.view.variables.findLastIndex((variable) => variable.side === side)].scrollIntoView({ block: "nearest" });
  };
  const form = html("form", { onsubmit },
    html("h2", {}, side === "inputs" ? "A new input reads a signal of the swarm" : `A new output sets a parameter of ${app.view.method}`),
    html("div", { class: "offers", role: "radiogroup", "aria-label": kind }, choices),
    html("div", { class: "bar" }, "name", name, "range", low, "to", high, "terms", count, shape),
    html("div", { class: "bar actions" }, html("button", { type: "button", onclick: () => dialog.close() }, "Cancel"), submit));
  suggest(first);
  dialog.replaceChildren(form);
  dialog.showModal();
}
