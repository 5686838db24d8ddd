// The sliders, the outputs at their point, and the choice of the surface's axes.

const inputsOf = () => app.view.variables.filter((variable) => variable.side === "inputs");
const rangeOf = (name) => inputsOf().find((variable) => variable.name === name).range;

function setInputs(control, ...pairs) {
  app.probe.inputs = [...new Map([...(app.probe.inputs ?? []), ...pairs])];
  reprobe(control);
}

function slider({ name, range }) {
  const typed = (input) => {
    const value = Number(input.value.replace(",", "."));
    if (/^\s*[+-]?[1-9]\d{0,2}(,\d{3})+\s*$/.test(input.value)) complain(input, `${input.value} is ambiguous; write it without a comma`);
    else if (input.value.trim() && Number.isFinite(value)) setInputs(input, [name, value]);
    else complain(input, `${name} must be a number`);
  };
  return html("div", { style: "display: contents" }, html("span", {}, name),
    html("input", {
      type: "range", min: range[0], max: range[1], step: stepOf(range), "aria-label": `${name} slider`, "data-key": `${name} slider`,
      oninput: ({ target }) => setInputs(target, [name, target.valueAsNumber]),
    }),
    field({ "aria-label": `${name} value`, "data-key": `${name} value` }, typed));
}

function drawProbe() {
  byId("probe").classList.toggle("empty", !app.view.probe);
  if (!app.view.probe) return;
  const { inputs, outputs, intervals, axes, output } = app.view.probe;
  reconcile(byId("sliders"), inputsOf(), ({ name, range }) => [name, range], slider);
  inputs.forEach(([, value], n) => {
    const [bar, box] = byId("sliders").children[n].querySelectorAll("input");
    if (!newest) bar.value = value;
    if (box !== document.activeElement || box.value === box.sent) box.value = box.sent = box.defaultValue = short(value, 6);
  });
  withdrawComplaints(byId("probe"));
  byId("outputs").replaceChildren(...outputs.map(([name, value, isReached], n) =>
    html("span", {}, `${name} = `, html("b", {}, value == null ? "none" : short(value)),
      intervals[n][0] < intervals[n][1] && html("span", { class: "soft" }, ` (${intervals[n].map((end) => short(end)).join(" to ")})`),
      !isReached && html("span", { class: "message" }, " (no rule fires)"))));

  const [names, results] = [inputs.map(([name]) => name), outputs.map(([name]) => name)];
  const choice = (words, options, chosen, onvalue) => select({
    "aria-label": `Surface ${words}`, "data-key": words, onchange: ({ target }) => (onvalue(target.value), reprobe(target)),
  }, options, chosen);
  const turnTo = (n) => (name) => (app.probe.axes = axes.includes(name) ? axes.toReversed() : axes.with(n, name));
  reconcile(byId("axes"), [0], () => [names, results, axes, output, relief.isOn], () => html("div", { style: "display: contents" },
    choice("output", results, output, (name) => (app.probe.output = name)),
    axes.map((name, n) => [n ? "and" : "over", choice(n ? "up" : "across", names, name, turnTo(n))]),
    axes.length > 1 && html("label", { class: "bar" }, html("input", {
      type: "checkbox", "aria-label": "Surface in 3D", "data-key": "3D", checked: relief.isOn, onchange: ({ target }) => ((relief.isOn = target.checked), drawProbe()),
    }), "3D")));
  drawSurface();
}
