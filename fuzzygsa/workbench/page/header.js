// The header, its downloads, and the keyboard.

const FIGURES = ["membership", "table", "inference", "surface", "comparison"];
const isUnsaved = () => app.view && app.view.state !== app.file.state;

function drawHeader() {
  const { name, isCopy, version } = app.file;
  document.title = `${isUnsaved() ? "• " : ""}${name} – fuzzygsa`;
  byId("name").textContent = name;
  byId("status").textContent = isUnsaved() ? "Unsaved changes" : isCopy && !version ? "A copy; Save creates it" : "Saved";
  byId("undo").disabled = !app.past.length;
  byId("redo").disabled = !app.future.length;
}

function drawDownloads() {
  const button = (text, words, call, request) => html("button", {
    "aria-label": `Download ${words}`,
    onclick: ({ target }) => inTurn(target, async () => {
      if (words.startsWith("comparison") && !comparing.isWhole) throw new Error("The comparison has not finished.");
      const file = await ask(call, { state: app.view.state, ...request() });
      if (!file) throw new Error("An edit came between; try again.");
      download(file.name, Uint8Array.from(atob(file.content), (letter) => letter.charCodeAt(0)));
      if (file.notes.length) banner("", `${file.name}: ${file.notes.join("; ")}.`, ["Close", () => banner()]);
    }),
  }, text);
  const row = (title, buttons) => html("div", { class: "bar" }, html("span", {}, title), buttons);
  byId("downloads").append(
    row("rule file", app.file.choices.formats.map((extension) => button(extension, extension, "export", () => ({ extension })))),
    ...FIGURES.map((kind) => row(kind, ["png", "pdf", "svg"].map((form) =>
      button(`.${form}`, `${kind} as ${form}`, "figure", () => ({ kind, form, probe: app.probe, trial: trial() }))))));
}

function onKey(event) {
  const [key, control] = [event.key.toLowerCase(), event.target];
  const panel = event.altKey && ["terms", "rules", "probe", "comparison"][event.code.replace("Digit", "") - 1];
  const isTyping = control.matches(TEXT_FIELD) && control.value !== (control.sent ?? control.defaultValue);
  if (document.querySelector("dialog[open]")) return;
  if (panel) byId(panel).focus();
  else if (!event.ctrlKey && !event.metaKey) return;
  else if (key === "s") {
    if (isTyping) control.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    save();
  } else if (isTyping) return;
  else if (key === "y" || (key === "z" && event.shiftKey)) travel("future", "past");
  else if (key === "z") travel("past", "future");
  else return;
  event.preventDefault();
}
