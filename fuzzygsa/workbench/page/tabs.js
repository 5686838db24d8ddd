// The middle panel's three views: the table, the viewer and the operators.

let tab = "table";

function showTab(name) {
  tab = name;
  if (!app.listeners.length) return; // the file is still opening, and startTabs will show the tab
  withdrawComplaints(byId("rules"));
  app.probe.viewer = name === "viewer";
  if (app.probe.viewer) reprobe(null);
  drawMiddle();
  fetchOptions();
  byId("viewer").parentElement.scrollTop = 0;
}

function drawTabs() {
  const { rules, variables } = app.view;
  const canRule = new Set(variables.map((variable) => variable.side)).size === 2;
  for (const button of byId("tabs").children) button.setAttribute("aria-pressed", String(button.value === tab));
  for (const id of ["add-rule", "open-paste", "fill"]) byId(id).disabled = !canRule;
  const shown = { "rule-rows": tab === "table" && rules.length, viewer: tab === "viewer", system: tab === "system", "rule-tools": tab !== "system", steps: tab !== "system" && !rules.length };
  for (const [id, isVisible] of Object.entries(shown)) byId(id).hidden = !isVisible;
  ["inputs", "outputs"].forEach((side, n) => byId("steps").children[n].classList.toggle("done", variables.some((variable) => variable.side === side)));
  byId("rule-count").textContent = `${rules.length} rule${rules.length === 1 ? "" : "s"}`;
}

function drawMiddle() {
  [drawTabs, drawRules, drawViewerOutput, drawViewer, drawSystem].forEach((draw) => draw());
}

function startTabs() {
  if (tab !== "table") showTab(tab);
  for (const id of ["filter", "firing-only"]) byId(id).addEventListener("input", drawMiddle);
  byId("viewer").parentElement.addEventListener("scroll", drawViewer);
  addEventListener("resize", drawViewer);
  onClicks({ "add-rule": addRule, fill: ({ target }) => edit(target, { kind: "fill_rules" }, "Filled in all combinations, with the middle term of each output.") });
}
