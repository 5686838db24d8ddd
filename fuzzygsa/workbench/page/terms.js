// The fields of the chosen term.

function termFields(variable, term, place) {
  const target = { side: variable.side, name: variable.name, term: term.name };
  const named = (words) => ({ "aria-label": `${variable.name} ${term.name} ${words}`, title: words, "data-key": `${variable.id} term ${place} ${words}` });
  const shapes = [...new Set([...app.file.choices.shapes, term.shape])];
  const canBlur = app.view.kinds.includes("interval type-2");
  return [
    numberFields(term, false, target, named, Boolean(term.lower)),
    term.lower && numberFields(term.lower, true, target, (words) => named(`lower ${words}`), true),
    html("div", { class: "bar fields" },
      field({ ...named("name"), value: term.name }, (input) => edit(input, { kind: "rename_term", ...target, to: input.value })),
      !variable.isSugeno && select({ ...named("shape"), onchange: (e) => edit(e.target, { kind: "set_shape", ...target, shape: e.target.value }) }, shapes, term.shape),
      canBlur && html("label", {}, html("input", {
        ...named("has a lower function"), type: "checkbox", checked: Boolean(term.lower),
        onchange: (e) => edit(e.target, { kind: "set_lower", ...target, present: e.target.checked }),
      }), " lower"),
      html("button", {
        ...named("delete"), onclick: (e) => edit(e.target, { kind: "delete_term", ...target, with_rules: true }, `Deleted the term ${term.name} of ${variable.name}.`),
      }, "Delete")),
  ];
}

// A Sugeno term reads as its formula. The height shows where it is not 1, or matters.
function numberFields(curve, lower, target, named, isInterval) {
  const box = (words, value) => field({ ...named(words), value, inputmode: "decimal" }, (input) => edit(input, {
    kind: "set_numbers", ...target, lower, numbers: numbers.map(typedIn), height: height && typedIn(height),
    slopes: slopes.map(([name, one]) => [name, typedIn(one)]),
  }));
  const numbers = curve.numbers.map((value, n) => box(curve.shape === "points" ? `${curve.names[n]} ${(n >> 1) + 1}` : curve.names[n], value));
  const height = curve.height && (isInterval || curve.height !== 1) ? box("height", curve.height) : null;
  const slopes = (curve.slopes ?? []).map(([name, value]) => [name, box(`slope of ${name}`, value)]);
  return html("div", { class: "bar fields" },
    isInterval && html("span", { class: "soft part" }, lower ? "lower" : "upper"), numbers, height && ["×", height],
    slopes.map(([name, one]) => html("span", { class: "bar slope" }, "+", one, name)));
}
