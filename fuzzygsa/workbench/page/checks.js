// What the rule base still lacks, and the findings of the checks.

async function review() {
  const { state, lacks, method } = app.view;
  const { findings, text } = await ask("review", { state, method });
  if (state !== app.view.state) return;
  app.text = text;
  const items = [...lacks.map((words) => ({ severity: "needs", message: words })), ...findings].map((finding) =>
    html("li", { class: finding.severity }, html("b", {}, finding.severity === "needs" ? "still needs " : `${finding.severity} `), finding.message,
      (finding.kind === "options" || finding.key?.[0] === "options") && html("button", { onclick: showOptions }, "Set options")));
  byId("findings").classList.remove("stale");
  byId("findings").replaceChildren(...(items.length ? items : [html("li", { class: "soft" }, "The checks found no gaps, no contradictions and no unused terms.")]));
}

let reviewing;
function reviewSoon() {
  clearTimeout(reviewing);
  byId("findings").classList.add("stale");
  reviewing = setTimeout(() => review().catch((error) => {
    if (error instanceof Offline) return;
    byId("findings").classList.remove("stale");
    byId("findings").replaceChildren(html("li", { class: "message" }, error.message));
  }), 80);
}
