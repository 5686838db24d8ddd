// What stands under the comparison's chart: the table, the best solution, and how to confirm a finding.

const hasInfeasible = (arms) => arms.some((arm) => arm.infeasible);

function definition({ arms, hasOptimum, isMaximised, isConstrained, tolerance }) {
  const runs = hasInfeasible(arms) ? "the runs that end feasible" : isConstrained ? "the runs, all of which end feasible" : "the runs";
  const ranking = hasInfeasible(arms) ? " The test uses all runs, and ranks the infeasible ones last." : "";
  const aim = isMaximised ? "The objective is maximised, so a higher value is better. " : "";
  const ties = `In the test, values that differ by at most ${tolerance} count as equal.`;
  return `${aim}Curves and table give the median ${hasOptimum ? "error" : "objective value"} over ${runs}. Bands span the quartiles. ${ties}${ranking}`;
}

function verdicts({ arms, hasOptimum, isConstrained, tolerance }, isWhole) {
  const head = ["", "median", isConstrained && "feasible", "rank-sum test"].filter((words) => words !== false);
  const medians = arms.map((arm) => (hasOptimum ? arm.error : arm.value));
  const digits = digitsApart(medians.filter((value) => value != null), hasOptimum ? 3 : 4, tolerance);
  const rows = arms.map(({ name, verdict, test, runs, infeasible }, n) => {
    const remark = !isWhole ? html("span", { class: "soft" }, "waits for all runs") : test && test.verdict !== "same" ? html("b", {}, verdict) : verdict;
    return html("tr", {},
      html("th", { scope: "row" }, svg("svg", { class: "key", viewBox: "0 0 22 8" }, svg("path", { d: "M0 4H22", ...stroke(inkOf(name)) })), name),
      html("td", {}, medians[n] == null ? "none" : hasOptimum && Math.abs(medians[n]) < tolerance ? `<${tolerance}` : withDigits(medians[n], digits)),
      isConstrained && html("td", { class: infeasible > 0 && "warning" }, `${runs - infeasible}/${runs}`),
      html("td", { title: test && `p = ${withDigits(test.p_holm, 2)}, with Holm's correction` }, remark));
  });
  return html("table", { "aria-label": `Median final ${hasOptimum ? "error" : "value"}, and the verdict` },
    html("thead", {}, html("tr", {}, head.map((words) => html("th", { scope: "col" }, words)))), html("tbody", {}, rows));
}

// The point has all its digits, since a rounded one may violate a constraint.
let bestOf = "edited";
function bestSolution(results) {
  const { name, best: { solution, value, violation } } = results.arms.find((arm) => arm.name === bestOf) ?? results.arms[0];
  const onchange = (event) => {
    event.stopPropagation(); // it is not a setting of the comparison
    bestOf = event.target.value;
    byId("best").replaceWith(bestSolution(results));
    byId("best").querySelector("select").focus();
  };
  const number = (size) => (size == null ? "unknown" : withDigits(size, 12));
  return html("div", { id: "best" },
    html("b", {}, "Best solution of "), select({ "aria-label": "Algorithm of the best solution", onchange }, results.arms.map((arm) => arm.name), name),
    html("p", {}, `value ${number(value)}, `, html("span", { class: violation !== 0 && "warning" }, `violation ${number(violation)} (${violation === 0 ? "" : "in"}feasible)`)),
    html("p", {}, solution.map(([key, setting]) => `${key}\u00a0=\u00a0${typeof setting === "object" ? JSON.stringify(setting) : setting}`).join(", ")));
}

function advice({ results, command }) {
  const next = command && " To confirm a finding on other seeds, save the rules and run:";
  return [html("p", { class: "soft" }, results.caution, next), command && html("code", { id: "command" }, command)];
}
