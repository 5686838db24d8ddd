// Building elements. Text always goes in as text, never as markup.

const INKS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255", "#999933"];
const DASHES = ["", "6 3", "7 2 2 2", "2 2"];

const TEXT_FIELD = "input:not([type]), textarea";

const byId = (id) => document.getElementById(id);
const ink = (n) => INKS[n % INKS.length];
const clamp = (value, low, high) => Math.min(Math.max(value, low ?? -Infinity), high ?? Infinity);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Each option is a value, or a pair of a value and its text.
function select(attributes, options, chosen) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return html("select", attributes, pairs.map(([value, text]) => html("option", { value, selected: value === chosen }, text)));
}

function short(value, digits = 4) {
  const size = Math.abs(value);
  return size && (size < 1e-3 || size >= 1e6) ? value.toExponential(digits - 2) : String(Number(value.toPrecision(digits)));
}

// The step of a slider or a handle: a power of ten that gives it a few hundred places.
const stepOf = ([low, high]) => 10 ** Math.floor(Math.log10((high - low) / 150));
const snapped = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));

// Labels for these numbers, with as many digits as it takes to tell them apart.
function labelsOf(values) {
  const written = [4, 5, 6, 7, 8, 9, 10].map((digits) => values.map((value) => short(value, digits)));
  return written.find((labels) => new Set(labels).size === new Set(values).size) ?? written[0];
}

// Rebuild only those children whose data has changed. A rebuilt control is the `twin` of the old one
// with the same key, and takes over its focus and its half-typed or refused text.
function reconcile(parent, items, signature, build) {
  const focused = document.activeElement;
  const old = new Map([...parent.children].map((child) => [child.signature, child]));
  const children = items.map((item, n) => {
    const mark = JSON.stringify(signature(item, n));
    return old.get(mark) ?? Object.assign(build(item, n), { signature: mark });
  });
  const kept = new Set(children);
  const dropped = [...parent.children].filter((child) => !kept.has(child));
  const keyed = (elements) => elements.flatMap((element) => [...element.querySelectorAll("[data-key]")]);
  const twins = new Map(keyed(children.filter((child) => !child.isConnected)).map((control) => [control.dataset.key, control]));
  for (const control of keyed(dropped)) control.twin = twins.get(control.dataset.key);
  const refused = complaintsIn(document).filter((complaint) => holdsRefusedText(complaint) && dropped.some((child) => child.contains(complaint.control)));
  const isLost = dropped.some((child) => child.contains(focused));
  const [place, typed] = [[...parent.children].findIndex((child) => child.contains(focused)), focused.value];
  const isTyping = isLost && focused.matches(TEXT_FIELD) && typed !== focused.defaultValue && typed !== focused.sent;
  if (isLost) focused.isGone = true; // its removal fires a blur event, which is not the user's
  for (const child of dropped) child.remove();
  children.forEach((child, n) => parent.children[n] === child || parent.insertBefore(child, parent.children[n] ?? null));
  refused.forEach(carryComplaint);
  if (!isLost) return document.activeElement === focused || focused.focus({ preventScroll: true }); // a moved child loses it
  const { twin } = focused;
  const next = twin ?? children[Math.min(place, children.length - 1)]?.querySelector("button, input, select");
  next?.focus({ preventScroll: true });
  if (isTyping && twin) Object.assign(twin, { value: typed }).setSelectionRange(focused.selectionStart, focused.selectionEnd);
  else if (twin?.matches(TEXT_FIELD)) twin.select();
}

// A control that is rebuilt between the press and the release loses the click, and an open list
// closes. So whatever redraws the page after a reply waits for this first.
let isPressing = false;
async function clickEnded() {
  const isChoosing = () => CSS.supports("selector(:open)") && document.querySelector("select:open");
  while (isPressing || isChoosing()) await new Promise((resume) => setTimeout(resume, 20));
}

function watchClicks() {
  const clickable = "button:enabled:not(.grip), summary, label, h2, [type=checkbox], [type=number]";
  addEventListener("pointerdown", ({ target, button }) => (isPressing = !button && Boolean(target.closest(clickable))));
  for (const ending of ["pointerup", "pointercancel", "contextmenu", "blur"]) addEventListener(ending, () => (isPressing = false));
}

// The text of a field that was typed in, and otherwise null, which tells the server to keep the
// value. The field may still show the value from before an edit that is on its way.
const typedIn = (input) => (input.sent === undefined && input.value === input.defaultValue ? null : input.value);

// A text field that reports its value on Enter, or when it is left. A textarea wraps its one line.
function field(attributes, onvalue, tag = "input") {
  const input = Object.assign(html(tag, { ...attributes, autocomplete: "off", spellcheck: "false" }), { defaultValue: attributes.value ?? "" });
  const report = (isEnter) => {
    if (input.isGone || (!isEnter && input.value === (input.sent ?? input.defaultValue))) return;
    input.sent = input.value;
    onvalue(input);
  };
  input.addEventListener("blur", () => report(false));
  input.addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), report(true)));
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !input.hasAttribute("aria-invalid")) return;
    event.preventDefault();
    input.value = input.sent = input.defaultValue;
    complaintsIn(document).filter(({ control }) => control === input).forEach(withdraw);
    drawStatus();
  });
  return input;
}

function onClicks(actions) {
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
}

// Report the pointer's place, as a share of an element's width, until it is let go. The element
// may be rebuilt meanwhile. The function returned reports one event.
function follow(event, element, onmove, onend) {
  event.preventDefault();
  const [box, listening] = [element.getBoundingClientRect(), new AbortController()];
  const report = (move) => onmove((move.clientX - box.left) / box.width, move);
  addEventListener("pointermove", report, { signal: listening.signal });
  for (const ending of ["pointerup", "pointercancel"]) {
    addEventListener(ending, () => (listening.abort(), onend?.()), { signal: listening.signal });
  }
  return report;
}

function download(name, bytes) {
  const link = html("a", { href: URL.createObjectURL(new Blob([bytes])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}
