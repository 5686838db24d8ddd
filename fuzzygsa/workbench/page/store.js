// The edits, their history, and the talk with the server. A state is a text that only the server reads.

const app = {
  file: null, // its name, version and choices, the state in which it opens, and its state on disk
  view: null, // the present state, and all that is drawn of it
  past: [],
  future: [],
  probe: {}, // the sliders and the surface's axes
  offers: { inputs: [], outputs: [] }, // the chosen method's signals and parameters, once they have come
  runs: null, // the latest comparison
  text: "", // the present state as a rule file
  listeners: [],
};

class Offline extends Error {}

async function ask(name, request = {}) {
  let response;
  try {
    response = await fetch(`/api/${name}${location.search}`, { method: "POST", body: JSON.stringify(request) });
  } catch {
    response = null;
  }
  if (!response || response.status === 403) {
    showOffline();
    throw new Offline("The server has stopped, so this change is not applied. Earlier ones are kept.");
  }
  if (response.ok) return response.status === 204 ? null : response.json();
  throw Object.assign(new Error(await response.text()), { isConflict: response.status === 409 });
}

function banner(kind, text, ...buttons) {
  const element = byId("banner");
  if (kind && element.dataset.kind === kind) return;
  element.replaceChildren(text ?? "", ...buttons.map(([words, onclick]) => html("button", { onclick }, words)));
  element.hidden = !text;
  element.dataset.kind = kind ?? "";
}

const closeBanner = ["Dismiss", () => banner()];
const keepMine = ["Download my version", () => download(`${app.file.name.replace(/\.\w+$/, "")}-edited.toml`, app.text)];

function showOffline() {
  const advice = "Your edits are kept in this browser: run fuzzygsa edit again on the same port, and its page restores them.";
  banner("offline", `The server has stopped. ${advice}`, keepMine);
}

function showConflict() {
  const reload = ["Load the file from disk", () => inTurn(byId("save"), reopen)];
  banner("conflict", `${app.file.name} has changed on disk. Saving is refused, so that nothing is overwritten.`, keepMine, reload);
}

// Tasks take turns, so that each edit, and a save, starts from the result of the edit before it.
// Each tells whether it went well.
let turn = Promise.resolve();
function queue(control, task) {
  turn = turn.then(task).then(() => (complain(control), true), (error) => (complain(control, error.message), false));
  return turn;
}

// The header shows that the page is busy, unless the tasks end so soon that it would only flicker.
const work = { pending: 0, saves: 0, isSlow: false, timer: null, complaint: "", saveError: "" };
function inTurn(control, task) {
  if (!work.pending++) work.timer = setTimeout(() => ((work.isSlow = true), drawStatus()), 150);
  return queue(control, task).finally(() => {
    if (--work.pending) return;
    clearTimeout(work.timer);
    work.isSlow = false;
    drawStatus();
  });
}

// While a handle or a slider moves, only its latest place is worth a request.
let newest = null;
function latestOnly(control, task) {
  const isWaiting = newest;
  newest = task;
  if (isWaiting) return;
  inTurn(control, () => {
    const latest = newest;
    newest = null;
    return latest();
  });
}

async function show(state, change) {
  const before = app.view ?? undefined;
  const view = await ask("view", { state, probe: app.probe, edit: change }).finally(clickEnded);
  const isNew = view.state !== before?.state;
  const probe = before && renamedProbe(app.probe, view, before);
  if (probe) view.probe = (await ask("probe", { state: view.state, probe }).finally(clickEnded)).probe;
  if (view.method !== before?.method) app.offers = await ask("offers", { method: view.method }).finally(clickEnded);
  if (probe) app.probe = renamedProbe(app.probe, view, before); // a slider may have moved meanwhile
  identify(view, before);
  app.view = view;
  if (isNew) outdateComplaints();
  return isNew;
}

function announce(isNew) {
  work.complaint = "";
  if (isNew) rememberDraft();
  if (isNew) byId("note").hidden = true;
  app.listeners.forEach((listener) => listener(isNew));
}

// The steps of one `gesture`, such as a drag, are undone together. An edit that comes with `words`
// is reported, with the rules that it touched.
let lastGesture = null;
async function apply(state, change, gesture, words) {
  const before = app.view.state;
  const isNew = await show(state, change);
  if (isNew && !(gesture && gesture === lastGesture)) app.past.push(before);
  if (isNew) [app.future, lastGesture] = [[], gesture];
  announce(isNew);
  if (!words) return;
  byId("note-text").textContent = isNew ? `${words} ${app.view.note}` : "There was nothing to change.";
  [byId("note").hidden, byId("note-undo").hidden] = [false, !isNew];
}

// An edit that depends on the result of those before it is given as a function.
function edit(control, change, words) {
  const whenDue = typeof change === "function" ? change : tracked(change);
  return inTurn(control, () => apply(app.view.state, whenDue(), null, words));
}

const reprobe = (control) => latestOnly(control, async () => {
  app.view.probe = (await ask("probe", { state: app.view.state, probe: app.probe })).probe;
  announce(false);
});

function travel(from, to) {
  inTurn(byId(from === "past" ? "undo" : "redo"), async () => {
    if (!app[from].length) return;
    const before = app.view.state;
    await show(app[from].at(-1));
    app[from].pop();
    app[to].push(before);
    lastGesture = null;
    announce(true);
  });
}

async function reopen() {
  app.file = await ask("open");
  work.saveError = "";
  banner();
  await apply(app.file.state);
  announce(true);
}

// The earlier copy keeps its file and its unsaved edits.
async function startAfresh() {
  const earlier = app.file.name;
  const file = await ask("afresh");
  await show(file.state);
  Object.assign(app, { file, past: [], future: [] });
  work.saveError = "";
  banner("", `You now edit a new copy, ${file.name}. To return to the earlier one, run: fuzzygsa edit ${earlier}`, closeBanner);
  announce(true);
}

function save() {
  work.saves++;
  inTurn(null, async () => {
    try {
      const { version, notes } = await ask("save", { state: app.view.state, version: app.file.version });
      Object.assign(app.file, { version, state: app.view.state, savedState: app.view.state, askedMethod: null });
      work.saveError = "";
      banner("", notes.length ? `Saved, but ${notes.join("; ")}.` : null, closeBanner);
      announce(true);
    } catch (error) {
      work.saveError = error instanceof Offline ? "The server has stopped." : error.message;
      if (error.isConflict) showConflict();
      else if (!(error instanceof Offline)) banner("", "The file was not saved. Your edits are still on this page.", keepMine, closeBanner);
    } finally {
      work.saves--;
    }
  });
  drawStatus();
}

const draftKey = () => `fuzzygsa ${app.file.path}`;

function rememberDraft() {
  try {
    if ([app.file.state, app.file.savedState].includes(app.view.state)) localStorage.removeItem(draftKey());
    else localStorage.setItem(draftKey(), JSON.stringify({ state: app.view.state, version: app.file.version, askedMethod: app.file.askedMethod }));
  } catch {
    // Storage is off or full. The page itself still holds the edits.
  }
}

function storedDraft() {
  try {
    return JSON.parse(localStorage.getItem(draftKey()));
  } catch {
    return null;
  }
}
