// The grip by which a rule is moved: dragged, or with the arrow keys, Home and End.

function grip(label, attributes) {
  const move = tracked({ kind: "move_rule", label });
  const placeOf = () => app.view.rules.findIndex((rule) => rule.label === move().label);
  const moveTo = (place, gesture) => apply(app.view.state, { ...move(), place }, gesture);
  const onkeydown = (event) => {
    const way = { ArrowUp: -1, ArrowDown: 1, Home: -1e6, End: 1e6 }[event.key];
    if (!way) return;
    event.preventDefault();
    inTurn(button, () => moveTo(placeOf() + way, button)).then(() => button.scrollIntoView({ block: "nearest" }));
  };
  const onpointerdown = (event) => {
    const gesture = {};
    follow(event, button, (_, { clientY }) => {
      const rows = [...byId("rule-rows").tBodies];
      const place = rows.findLastIndex((row) => !row.hidden && row.getBoundingClientRect().top < clientY);
      latestOnly(null, () => moveTo(place, gesture));
    }, () => button.focus());
  };
  const button = html("button", { ...attributes, class: "icon grip", title: "Move: drag, or press ↑, ↓, Home or End", onkeydown, onpointerdown }, "↕");
  return button;
}
