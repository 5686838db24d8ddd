// Starting, following and cancelling the comparison of the edited rules with the baselines.

const SETTINGS = ["dim", "shift", "runs", "agents", "iterations"];
const PAGE_NAME = Math.random().toString(36).slice(2); // the server keeps one comparison for each page
const comparing = { count: 0, timer: null, begun: Promise.resolve(), isAsked: false, isFresh: false, isPaused: false, isRunning: false, isWhole: false };

function trial() {
  const numbers = SETTINGS.map((id) => {
    const value = Number(id === "shift" ? byId(id).value.replace(",", ".") : byId(id).value); // a count of "1,000" is refused
    return [id, Number.isFinite(value) ? value : byId(id).value];
  });
  return { problem: byId("problem").value, method: byId("method").value, ...Object.fromEntries(numbers) };
}

function startComparison() {
  const { choices, trial: first } = app.file;
  const option = (value, text, title) => html("option", { value, title }, text);
  byId("problem").append(...choices.problems.map(([key, title]) => option(key, title)));
  byId("method").append(...choices.methods.map(([name, summary]) => option(name, name, summary)));
  for (const [id, value] of Object.entries(first)) byId(id).value = value;
  byId("comparison").addEventListener("change", compareSoon);
  byId("pause").addEventListener("click", () => {
    comparing.isPaused = comparing.isRunning;
    if (!comparing.isPaused) return compareSoon();
    comparing.count++;
    cancelComparison();
    if (byId("outcome").classList.contains("stale")) showResults(null);
    showProgress("Cancelled", byId("share").value);
  });
  addEventListener("pagehide", () => navigator.sendBeacon(`/api/cancel${location.search}`, JSON.stringify({ page: PAGE_NAME })));
}

// Requests to begin and to cancel must not overtake each other. A stopped server has its banner.
function cancelComparison() {
  if (comparing.isAsked) comparing.begun = comparing.begun.then(() => ask("cancel", { page: PAGE_NAME })).catch(() => {});
  comparing.isAsked = false;
}

// It drops the stored runs, since a data file that the objective reads may have changed.
function runAgainButton() {
  const onclick = () => ((comparing.isFresh = true), compareSoon());
  return html("button", { class: "again", title: "Read your files again, and repeat all runs", onclick }, "Run again");
}

function showFailure(message) {
  showProgress("", 0);
  showResults(null, html("p", { class: "message" }, message), runAgainButton());
}

// Without `words` there is nothing to cancel or resume.
function showProgress(words, share, isRunning = false) {
  comparing.isRunning = isRunning;
  byId("running").classList.toggle("over", !words);
  byId("outcome").setAttribute("aria-busy", String(isRunning));
  [byId("left").textContent, byId("share").value, byId("pause").textContent] = [words, share, isRunning ? "Cancel" : "Resume"];
}

function showResults(results, ...remarks) {
  app.runs = results;
  const notes = (texts, kind) => texts.map((text) => html("p", { class: kind }, text));
  const drawn = results ? [
    chart(results), verdicts(results, comparing.isWhole), results.answer && html("p", { id: "answer" }, results.answer),
    results.conclusion.length > 0 && html("p", { class: "conclusion" }, results.conclusion.join(" ")),
    notes([definition(results)], "soft"), notes(results.warnings, "warning"), bestSolution(results),
  ] : [];
  byId("outcome").replaceChildren(...[...drawn.flat(), ...remarks].filter(Boolean));
  byId("outcome").classList.remove("stale", "outdated");
  drawVariables();
  drawRules();
}

function timeLeft(seconds) {
  if (!(seconds > 2)) return "";
  const [size, unit] = seconds < 90 ? [1, "s"] : seconds < 5400 ? [60, "min"] : [3600, "h"];
  return `, about ${Math.round(seconds / size)} ${unit} left`;
}

function compareSoon() {
  if (!app.view) return; // the page is still opening, and will ask again
  const count = ++comparing.count;
  cancelComparison();
  const takes = new Map(app.file.choices.settings).get(byId("problem").value);
  for (const id of ["dim", "shift"]) byId(id).parentElement.hidden = !takes.includes(id);
  comparing.isWhole = false;
  clearTimeout(comparing.timer);
  if (app.view.lacks.length) {
    showProgress("", 0);
    return showResults(null, html("p", { class: "soft" }, `To steer a run, the rule base still needs ${app.view.lacks.join("; ")}.`));
  }
  if (comparing.isPaused) return (showProgress("Cancelled", 0), showResults(null));
  byId("outcome").classList.add("stale");
  showProgress("0%", 0, true);
  const isCurrent = () => count === comparing.count;
  comparing.timer = setTimeout(() => followComparison(isCurrent).catch((error) => {
    if (!isCurrent()) return;
    if (error instanceof Offline) showProgress("", 0);
    else showFailure(error.message);
  }), 120);
}

async function followComparison(isCurrent) {
  const begun = comparing.begun.then(() => {
    if (!isCurrent()) return {};
    const fresh = comparing.isFresh;
    [comparing.isAsked, comparing.isFresh] = [true, false];
    return ask("begin", { state: app.view.state, trial: trial(), page: PAGE_NAME, fresh });
  });
  comparing.begun = begun.catch(() => {});
  const { number } = await begun;
  let drawn = "";
  while (isCurrent()) {
    const news = await ask("progress", { number });
    if (!isCurrent()) return;
    if (!news || news.isCancelled) return ((comparing.isPaused = true), showProgress("Cancelled", 0));
    if (news.hasEnded) return showEnd(news, number, isCurrent);
    showProgress(`${Math.floor(100 * news.share)}%${timeLeft(news.secondsLeft)}`, news.share, true);
    const counts = `${news.results?.arms.map((arm) => arm.runs)}`;
    if (news.results && counts !== drawn) showResults(news.results);
    drawn = counts;
  }
}

// Afterwards the user's Python files are watched. A change marks the results, or retries a failure.
async function showEnd(news, number, isCurrent) {
  [comparing.isAsked, comparing.isWhole] = [false, !news.error];
  if (news.error) showFailure(news.error);
  else {
    showResults(news.results, ...advice(news), byId("problem").value === "own" && runAgainButton());
    showProgress("", 1);
  }
  while (isCurrent()) {
    await new Promise((resume) => setTimeout(resume, 1000));
    const files = isCurrent() && (await ask("outdated", { number }))?.files;
    if (!files || !isCurrent()) continue;
    if (news.error) return compareSoon();
    comparing.isWhole = false;
    byId("outcome").querySelector(".again")?.remove();
    byId("outcome").classList.add("outdated");
    return byId("outcome").prepend(html("p", { id: "outdated", class: "conclusion" }, `You changed ${files}. These results are from the earlier code. `, runAgainButton()));
  }
}
