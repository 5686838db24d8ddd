// The header, the keyboard, and the start.

const FIGURES = ["membership", "table", "inference", "surface", "comparison"];
const isUnsaved = () => app.view && app.view.state !== app.file.state;

function drawHeader() {
  const { name, isCopy, version } = app.file;
  document.title = `${isUnsaved() ? "• " : ""}${name} – fuzzygsa`;
  byId("name").textContent = name;
  byId("status").textContent = isUnsaved() ? "Unsaved changes" : isCopy && !version ? "A copy of a shipped file; Save creates it" : "Saved";
  byId("undo").disabled = !app.past.length;
  byId("redo").disabled = !app.future.length;
}

function drawDownloads() {
  const button = (text, words, call, request) => html("button", {
    "aria-label": `Download ${words}`,
    onclick: ({ target }) => inTurn(target, async () => {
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
  const isTyping = control.matches("input:not([type])") && control.value !== (control.sent ?? control.defaultValue);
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

function watchFile() {
  inTurn(null, async () => {
    const version = await ask("version").then((own) => own.version, (error) => (error instanceof Offline ? null : "unreadable"));
    if (version === null) return;
    if (version !== app.file.version) showConflict();
    else if (byId("banner").dataset.kind) banner();
  }).then(() => setTimeout(watchFile, 2000));
}

let reviewing;
function redraw(isNew) {
  [drawHeader, drawProbe, drawTerms, drawRules].forEach((draw) => draw());
  if (!isNew) return;
  clearTimeout(reviewing);
  reviewing = setTimeout(() => review().catch(() => {}), 80); // a stopped server has its banner
  compareSoon();
}

async function start() {
  app.file = await ask("open");
  const draft = storedDraft();
  byId("problem").replaceChildren(...select({}, app.file.choices.problems).children);
  byId("problem").value = "f1"; // moving the options over leaves the last one chosen
  drawDownloads();
  await show(app.file.state);
  if (draft && draft.state !== app.file.state) {
    app.file.version = draft.version; // if the file has changed since then, saving stays refused
    await apply(draft.state).catch(() => {}); // a draft that cannot be read must not block the file
    banner("", "Your unsaved edits were restored; Undo returns to the file.", ["Close", () => banner()]);
  }
  app.listeners.push(redraw);
  announce(true);

  const clicks = { undo: () => travel("past", "future"), redo: () => travel("future", "past"), save, "add-rule": addRule, surface: pointOnSurface };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  for (const id of ["filter", "firing-only"]) byId(id).addEventListener("input", drawRules);
  byId("comparison").addEventListener("change", compareSoon);
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
  watchFile();
}

start().catch((error) => error instanceof Offline || banner("", error.message));
