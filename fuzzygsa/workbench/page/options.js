// The method that the rules steer, and the form of its options. Both are kept in the rule file.

function drawMethod() {
  for (const option of byId("method").options) option.selected = option.defaultSelected = option.value === app.view.method;
  byId("options-title").textContent = `Options of the method ${app.view.method}`;
}

function startMethod() {
  byId("method").addEventListener("change", (event) => {
    event.stopPropagation(); // the comparison starts again once the edit is applied
    edit(event.target, { kind: "set_method", to: event.target.value });
  });
}

async function fetchOptions() {
  if (tab !== "system") return;
  const request = () => ({ state: app.view.state, method: app.view.method });
  const sent = request();
  const answer = await ask("options", sent).finally(clickEnded).catch((error) => void complain(null, error.message));
  if (answer && JSON.stringify(sent) === JSON.stringify(request())) reconcile(byId("options"), answer.rows, (row) => row, optionRow);
}

async function showOptions() {
  showTab("system");
  await fetchOptions();
  byId("options").querySelector("select, input").focus();
}

function optionRow(row) {
  const { name, value, meaning, isOverruled } = row;
  const named = (words = "") => ({ "aria-label": `Option ${name} ${words}`.trim(), "data-key": `option ${name} ${words}` });
  const set = (control, to) => edit(control, { kind: "set_option", name, to });
  const reset = value != null && html("button", { ...named("reset"), class: "icon", onclick: (e) => set(e.target, "") }, "Reset");
  return html("tbody", { class: value != null && "changed" }, html("tr", {},
    html("th", { scope: "row" }, name),
    html("td", {}, isOverruled && value == null ? html("span", { class: "soft" }, "set by the rules") : optionControl(row, named, set)),
    html("td", { class: "soft" }, meaning, isOverruled && value != null && html("span", { class: "message" }, " It has no effect, because the rules set this.")),
    html("td", {}, reset)));
}

// A list such as the operators, whose order changes the results. Ticking a name and unticking it
// again, or the other way round, gives back the list of the file.
function listControl({ name, value, saved, choices, default: usual }, named) {
  const listOf = (text) => (text == null ? usual : String(text).toLowerCase().split(/[\s,]+/).filter(Boolean));
  const [chosen, inFile] = [listOf(value), listOf(saved)];
  const rearrange = (control, word, placeAmong) => edit(control, () => {
    const present = listOf(new Map(app.view.options).get(name));
    const others = present.filter((other) => other !== word);
    const names = placeAmong ? others.toSpliced(placeAmong(others, present), 0, word) : others;
    const text = names.join(", ") || (usual.length ? "," : ""); // a lone comma is the empty list
    return { kind: "set_option", name, to: `${names}` === `${inFile}` ? String(saved ?? "") : text };
  });
  const usualPlace = (word) => (others) =>
    (inFile.includes(word) ? others.findLastIndex((other) => inFile.slice(0, inFile.indexOf(word)).includes(other)) + 1 : others.length);
  const boxes = [...new Set([...choices, ...chosen])].map((word) => html("label", {}, html("input", {
    ...named(word), type: "checkbox", checked: chosen.includes(word), onchange: ({ target }) => rearrange(target, word, target.checked && usualPlace(word)),
  }), ` ${word}`));
  const mover = (word, way, words, arrow) => html("button", {
    ...named(`${word} ${words}`), class: "icon", title: `Apply it ${words}`,
    onclick: ({ target }) => rearrange(target, word, (_, present) => Math.max(present.indexOf(word) + way, 0)),
  }, arrow);
  const order = chosen.map((word) => html("li", {}, html("span", {}, word), mover(word, -1, "earlier", "↑"), mover(word, 1, "later", "↓")));
  return [boxes, chosen.length > 1 && [html("div", { class: "soft" }, "They are applied in this order:"), html("ol", { "aria-label": `Order of ${name}` }, order)]];
}

function optionControl(row, named, set) {
  const { name, value, choices, default: usual } = row;
  if (Array.isArray(usual)) return listControl(row, named);
  const number = (words, shown, placeholder) => field({ ...named(words), value: shown, placeholder, inputmode: "decimal" }, (input) => set(input, input.value));
  const words = typeof usual === "boolean" ? ["true", "false"] : choices;
  if (!words.length) return number("", value ?? "", usual ?? "");
  const offered = [["", `default: ${usual}`], ...new Set([...words, ...(value == null ? [] : [String(value)])])];
  return [
    select({ ...named(), onchange: ({ target }) => set(target, target.value) }, offered, String(value ?? "")),
    name === "kbest" && number("number", typeof value === "number" ? value : "", "or a number"),
  ];
}
