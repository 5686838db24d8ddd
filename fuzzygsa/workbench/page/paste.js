// The dialog that takes many rules as text, and shows each mistake at its line.

function openPaste() {
  const [input, output] = ["inputs", "outputs"].map((side) => app.view.variables.find((variable) => variable.side === side));
  if (input && output) byId("pasted").placeholder = `if ${input.name} is ${input.terms[0].name} then ${output.name} is ${output.terms.at(-1).name}`;
  byId("paste-names").replaceChildren(...app.view.variables.map(({ name, terms }) =>
    html("span", {}, html("b", {}, name), ` is ${terms.map((term) => term.name).join(", ")}`)));
  markLines([]);
  byId("paste").showModal();
}

// Each fault is a line's number, or null, and a message.
function markLines(faults) {
  const [box, wrong] = [byId("pasted"), new Set(faults.map(([line]) => line))];
  const lines = box.value.split("\n");
  byId("gutter").replaceChildren(...lines.map((_, n) => html("div", { class: wrong.has(n + 1) && "wrong" }, n + 1)));
  byId("gutter").scrollTop = box.scrollTop;
  const go = (line) => {
    const start = lines.slice(0, line - 1).reduce((sum, earlier) => sum + earlier.length + 1, 0);
    box.focus();
    box.setSelectionRange(start, start + lines[line - 1].length);
    box.scrollTop = (line - 3) * byId("gutter").firstChild.offsetHeight;
  };
  byId("paste-faults").replaceChildren(...faults.map(([line, message]) =>
    html("li", {}, line && html("button", { onclick: () => go(line) }, `Line ${line}`), " ", message)));
}

function submitPaste(replacing) {
  inTurn(null, async () => {
    try {
      await apply(app.view.state, { kind: "paste_rules", text: byId("pasted").value, replacing }, null, "Pasted the rules.");
      byId("pasted").value = "";
      byId("paste").close();
    } catch (error) {
      const parts = error.message.split("\n").map((text) => text.match(/^(?:(\d+): )?(.*)/));
      markLines(parts.map(([, line, message]) => [line ? Number(line) : null, message]));
    }
  });
}

function startPaste() {
  const box = byId("pasted");
  box.addEventListener("scroll", () => (byId("gutter").scrollTop = box.scrollTop));
  box.addEventListener("input", () => { // the marks hold while the lines keep their numbers
    if (byId("gutter").children.length !== box.value.split("\n").length) markLines([]);
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && submitPaste(false));
  onClicks({ "open-paste": openPaste, "paste-add": () => submitPaste(false), "paste-replace": () => submitPaste(true), "paste-cancel": () => byId("paste").close() });
}
