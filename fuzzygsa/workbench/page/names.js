// Variables, terms and rules keep their identity under a new name, so that an edit which waits for
// its turn, an open card and a slider all still mean the same thing after a renaming.

// The owner is "inputs", "outputs" or "rules", or for a term the id of its variable.
const identities = new Map();
let lastId = 0;
function identity(owner, name) {
  const key = `${owner} ${name}`;
  if (!identities.has(key)) identities.set(key, { id: ++lastId, name });
  return identities.get(key);
}

// A list that differs in just one name has had a renaming, whether by an edit, Undo or Redo.
function renamingIn(before, after) {
  const places = [...before.keys()].filter((n) => before[n] !== after[n]);
  return before.length === after.length && places.length === 1 ? [before[places[0]], after[places[0]]] : null;
}

function carryIdentity(owner, before, after) {
  const renaming = renamingIn(before, after);
  if (!renaming) return;
  const [was, now] = renaming;
  identities.set(`${owner} ${now}`, Object.assign(identity(owner, was), { name: now }));
  identities.delete(`${owner} ${was}`);
}

const namesOf = (items) => items.map((item) => item.name);
const namesOn = (view, side) => namesOf(view.variables.filter((variable) => variable.side === side));

// Give each variable and rule of a new view the `id` that it had in the view before.
function identify(view, before = view) {
  for (const side of ["inputs", "outputs"]) carryIdentity(side, namesOn(before, side), namesOn(view, side));
  carryIdentity("rules", ...[before, view].map(({ rules }) => rules.map((rule) => rule.label)));
  for (const rule of view.rules) rule.id = identity("rules", rule.label).id;
  for (const variable of view.variables) {
    variable.id = identity(variable.side, variable.name).id;
    const earlier = before.variables.find(({ id }) => id === variable.id);
    if (earlier) carryIdentity(variable.id, namesOf(earlier.terms), namesOf(variable.terms));
  }
}

// The sliders and the surface's choices under the names of a new view, or null if none is renamed.
function renamedProbe(probe, view, before) {
  const [input, output] = ["inputs", "outputs"].map((side) => renamingIn(namesOn(before, side), namesOn(view, side)));
  if (!input && !output) return null;
  const follow = (name, renaming) => (renaming && name === renaming[0] ? renaming[1] : name);
  return {
    ...probe, output: follow(probe.output, output), axes: probe.axes?.map((name) => follow(name, input)),
    inputs: probe.inputs?.filter(([name]) => name !== input?.[1]).map(([name, value]) => [follow(name, input), value]),
  };
}

// Returns a function that gives the edit with the names that hold when it is called.
function tracked(change) {
  const side = ["set_output", "set_delivery"].includes(change.kind) ? "outputs" : change.side;
  const variable = side && change.kind !== "add_variable" && identity(side, change.name);
  const named = Object.entries({
    name: variable, term: variable && change.term && identity(variable.id, change.term), label: change.label && identity("rules", change.label),
  }).filter(([, thing]) => thing);
  const slopes = change.slopes?.map(([name, value]) => [identity("inputs", name), value]);
  return () => ({
    ...change, ...Object.fromEntries(named.map(([key, thing]) => [key, thing.name])), slopes: slopes?.map(([input, value]) => [input.name, value]),
  });
}
