// The header, its downloads, and the keyboard.

const FIGURES = {
  membership: "Membership functions", table: "Rule table", inference: "Rule viewer",
  surface: "Control surface, as a map", "surface-3d": "Control surface, in 3D", comparison: "Convergence curves",
};
const isUnsaved = () => app.view && app.view.state !== app.file.savedState;

function drawStatus() {
  const busy = work.saves ? (work.pending > work.saves ? "Saving as soon as the last edit is applied…" : "Saving…")
    : work.isSlow ? "Working… The first use of a feature can take a while." : "";
  const resting = () => (isUnsaved() ? "Unsaved changes" : app.file.isCopy && !app.file.version ? "This is a copy. Save creates its file." : "Saved");
  const hasRefusedText = complaintsIn(document).some((complaint) => holdsRefusedText(complaint) && !complaint.closest("#probe"));
  const trouble = [work.saveError && `Not saved. ${work.saveError}`, work.complaint].filter(Boolean).join(" ")
    || (hasRefusedText && (isUnsaved() ? "Unsaved changes. The entry marked in red has not been applied." : "The entry marked in red is not saved. The rest is."));
  for (const status of [byId("status"), byId("editor-status")]) {
    status.textContent = busy || trouble || resting();
    status.classList.toggle("trouble", Boolean(trouble && !busy));
  }
  document.body.classList.toggle("busy", Boolean(busy));
}

function drawHeader() {
  const { name } = app.file;
  document.title = `${isUnsaved() ? "• " : ""}${name} – fuzzygsa`;
  byId("name").textContent = name;
  drawStatus();
  byId("undo").disabled = !app.past.length;
  byId("redo").disabled = !app.future.length;
}

function drawDownloads() {
  const button = (text, words, call, request) => html("button", {
    "aria-label": `Download ${words}`,
    onclick: ({ target }) => inTurn(target, async () => {
      if (words.startsWith("comparison") && !comparing.isWhole) throw new Error("The comparison has not finished.");
      const file = await ask(call, { state: app.view.state, ...request() });
      if (!file) throw new Error("An edit interrupted the download. Try again.");
      download(file.name, Uint8Array.from(atob(file.content), (letter) => letter.charCodeAt(0)));
      if (file.notes.length) banner("", `${file.name}: ${file.notes.join("; ")}.`, closeBanner);
    }),
  }, text);
  const row = (title, buttons) => html("div", { class: "bar" }, html("span", {}, title), buttons);
  byId("downloads").append(
    row("Rule file", app.file.choices.formats.map((extension) => button(extension, extension, "export", () => ({ extension })))),
    row("Comparison, as a study", button(".zip", "comparison as a study", "study", () => ({ trial: trial() }))),
    ...Object.entries(FIGURES).map(([kind, title]) => row(title, ["png", "pdf", "svg"].map((form) =>
      button(`.${form}`, `${kind} as ${form}`, "figure", () => ({ kind, form, probe: app.probe, trial: trial() }))))));
}

function onKey(event) {
  const [key, control] = [event.key.toLowerCase(), event.target];
  const panel = event.altKey && ["terms", "rules", "probe", "comparison"][event.code.replace("Digit", "") - 1];
  const isTyping = control.matches(TEXT_FIELD) && control.value !== (control.sent ?? control.defaultValue);
  if (document.querySelector("dialog[open]:not(#editor)")) return;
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
