// The rule table.

const asSentence = new Set();

// With more variables than columns fit, rules are sentences, and the viewer shows one output.
const isCrowded = () => app.view.variables.length > 8;

function isShown(rule, n) {
  const matches = `${rule.label} ${rule.sentence}`.toLowerCase().includes(byId("filter").value.toLowerCase());
  return matches && (!byId("firing-only").checked || app.view.probe.firing[n] > 0);
}

function drawRules() {
  const { variables, rules, probe } = app.view;
  const columns = variables.map(({ side, name, terms }) => ({ side, name, terms: terms.map((term) => term.name) }));
  const first = columns.findIndex((column) => column.side === "outputs");
  const labelWidth = clamp(Math.max(...rules.map((rule) => rule.label.length)), 3, 10);
  document.querySelector("main").classList.toggle("wide", !isCrowded() && columns.length + labelWidth / 7 > 5.6);
  if (tab !== "table") return;
  const soft = (text, title) => html("th", { class: "soft", title, scope: "col" }, text);
  reconcile(byId("rule-head"), [columns], (shown) => shown, () => html("tr", {}, soft("on"), soft(""),
    isCrowded() ? html("th", { scope: "col", style: "width: 100%" }, "rule") : columns.map(({ name }, n) =>
      html("th", { scope: "col", style: "text-align: center" },
        (n === 0 || n === first) && html("span", { class: "soft" }, n ? "then " : "if "), name.split(/(?<=_)/).map((part) => [part, html("wbr")]))),
    soft("wt", "The rule's weight"), soft("now", "The rule's firing strength at the inputs that the sliders set"),
    soft("fired", "The share of iterations in which the rule fired in the last runs"), soft("")));

  const [table, fired] = [byId("rule-rows"), new Map(app.runs?.fired)];
  const signature = (rule) => (rule ? [rule, columns, asSentence.has(rule.id)] : "head");
  byId("rule-head").signature = '"head"';
  reconcile(table, [null, ...rules], signature, (rule) => ruleRow(rule, columns, first));
  table.style.setProperty("--label", `${labelWidth + 1}ch`);
  rules.forEach((rule, n) => {
    const row = table.children[n + 1];
    const [now, often] = row.querySelectorAll(".meter");
    const share = fired.get(rule.label);
    meter(now, probe.firing[n], probe.firing[n] ? probe.firing[n].toFixed(2) : "0");
    meter(often, share ?? 0, share == null ? "–" : share && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);
    row.hidden = !isShown(rule, n);
  });
}

function meter(element, share, text) {
  if (element.textContent === text) return;
  element.textContent = text;
  element.style.setProperty("--share", `${100 * share}%`);
}

function ruleRow(rule, columns, first) {
  const { id, label } = rule;
  const named = (words) => ({ "aria-label": `${label} ${words}`, "data-key": `${id} ${words}` });
  const hasCells = rule.cells && !isCrowded();
  const isSentence = !hasCells || asSentence.has(id);
  const cells = isSentence
    ? html("td", { colspan: isCrowded() ? 1 : columns.length },
      field({ ...named("sentence"), class: "sentence", value: rule.sentence }, (input) => edit(input, { kind: "set_sentence", label, text: input.value }), "textarea"))
    : columns.map((column, n) => html("td", { class: n === first && "then" }, ruleCell(rule, column, rule.cells[n], named)));
  const toggle = () => {
    asSentence[asSentence.has(id) ? "delete" : "add"](id);
    drawRules();
  };
  return html("tbody", {}, html("tr", { class: !rule.enabled && "off", title: rule.sentence },
    html("td", {}, html("input", {
      ...named("on"), type: "checkbox", checked: rule.enabled,
      onchange: (e) => edit(e.target, { kind: "set_enabled", label, enabled: e.target.checked }),
    })),
    html("th", { scope: "row" },
      field({ ...named("name"), class: "label", value: label }, (input) => edit(input, { kind: "rename_rule", label, to: input.value })),
      rule.word === "or" && !isSentence && html("b", {}, " or")),
    cells,
    html("td", {}, field({ ...named("weight"), class: "weight", value: rule.weight }, (input) => edit(input, { kind: "set_weight", label, weight: input.value }))),
    html("td", {}, html("div", { class: "meter" })), html("td", {}, html("div", { class: "meter" })),
    html("td", { class: "tools" },
      grip(label, named("move")),
      html("button", { ...named("as a sentence"), class: "icon", title: "Edit as a sentence", disabled: !hasCells, "aria-pressed": String(isSentence), onclick: toggle }, "Aa"),
      html("button", { ...named("delete"), class: "icon", title: "Delete", onclick: (e) => edit(e.target, { kind: "delete_rule", label }, `Deleted the rule ${label}.`) }, "×"))));
}

function ruleCell(rule, { side, name, terms }, cell, named) {
  const plain = terms.map((term) => ({ term, hedges: [] }));
  const choices = [{ term: null, hedges: [] }, ...plain, ...terms.map((term) => ({ term, hedges: ["not"] }))];
  let chosen = cell ? choices.findIndex((choice) => choice.term === cell.term && `${choice.hedges}` === `${cell.hedges}`) : 0;
  if (chosen < 0) chosen = choices.push(cell) - 1;
  const shade = cell ? `color-mix(in srgb, ${ink(terms.indexOf(cell.term))} 20%, white)` : "#f3f5f7";
  const onchange = ({ target }) => edit(target, { kind: "set_cell", label: rule.label, side, name, ...choices[target.value] });
  const options = choices.map((choice, n) => [n, choice.term === null ? "–" : [...choice.hedges, choice.term].join(" ")]);
  return select({ ...named(`${side === "inputs" ? "if" : "then"} ${name}`), style: `background-color: ${shade}`, onchange }, options, chosen);
}

async function addRule() {
  [byId("filter").value, byId("firing-only").checked] = ["", false];
  showTab("table");
  if (await edit(byId("add-rule"), { kind: "add_rule" })) byId("rule-rows").lastElementChild.querySelector("select, textarea").focus();
}
