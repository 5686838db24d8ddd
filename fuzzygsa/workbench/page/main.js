// The start, and what follows each change.

function watchFile() {
  queue(null, async () => {
    const version = await ask("version").then((reply) => reply.version, (error) => (error instanceof Offline ? null : "unreadable"));
    if (version === null) return;
    if (version !== app.file.version) showConflict();
    else if (byId("banner").dataset.kind) { // the server or the file is back, so a save can succeed
      work.saveError = "";
      banner();
      drawStatus();
    }
  }).then(() => setTimeout(watchFile, 2000));
}

function redraw(isNew) {
  [drawProbe, drawVariables, drawMiddle, drawHeader].forEach((draw) => draw());
  if (!isNew) return;
  drawMethod();
  reviewSoon();
  compareSoon();
  fetchOptions();
}

// Returns a sentence that says what became of the edits from the last visit.
async function restore(draft) {
  const { state, askedMethod } = app.file;
  if (!draft || draft.state === state) return "";
  try {
    await apply(draft.state);
  } catch (error) {
    if (error instanceof Offline) throw error;
    return `Your unsaved edits could not be restored: ${error.message}`;
  }
  app.file.version = draft.version; // if the file has changed since then, saving stays refused
  if (askedMethod && askedMethod !== draft.askedMethod) await apply(app.view.state, { kind: "set_method", to: askedMethod });
  return "Your unsaved edits were restored; Undo returns to the file.";
}

async function welcome(draft) {
  const { name, isCopy, version, state, savedState } = app.file;
  const isResumed = Boolean(isCopy && version);
  const sentences = [
    isResumed && `This is your earlier copy, ${name}.`, await restore(draft),
    state !== savedState && `Save will write the method ${app.view.method} into the file.`,
  ].filter(Boolean);
  const afresh = ["Start afresh in a new copy", ({ target }) => inTurn(target, startAfresh)];
  if (sentences.length) banner("", sentences.join(" "), ...(isResumed ? [afresh] : []), closeBanner);
}

async function start() {
  for (const button of byId("tabs").children) button.addEventListener("click", () => showTab(button.value));
  app.file = await ask("open");
  const draft = storedDraft();
  [startComparison, drawDownloads].forEach((step) => step());
  await show(app.file.state);
  await welcome(draft);
  app.listeners.push(redraw);
  announce(true);

  const undo = () => travel("past", "future");
  onClicks({
    undo, redo: () => travel("future", "past"), save, "editor-close": () => byId("editor").close(), "note-undo": undo, "note-close": () => (byId("note").hidden = true),
    "add-input": () => openAdding("inputs"), "add-output": () => openAdding("outputs"),
  });
  [startTabs, startPaste, startSurface, startMethod, watchClicks, watchFile].forEach((step) => step());
  byId("downloads").addEventListener("toggle", ({ target }) => withdrawComplaints(target));
  byId("editor").addEventListener("close", closeEditor);
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => (isUnsaved() || work.pending) && event.preventDefault());
}

start().catch((error) => {
  complain(null, "The file could not be opened.");
  if (!(error instanceof Offline)) banner("", error.message);
});
