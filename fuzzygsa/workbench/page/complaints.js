// The messages about refused edits. Each stands beside its control, and goes when its cause has gone.

const NOT_APPLIED = "The marked entry has not been applied. Press Enter in it to try again, or Esc to discard it.";

const complaintsIn = (place) => [...place.querySelectorAll(".complaint")];
const holdsRefusedText = ({ control }) => control.isConnected && control.matches(TEXT_FIELD) && control.value !== control.defaultValue;

function withdraw(complaint) {
  complaint.control.removeAttribute("aria-invalid");
  complaint.remove();
}

// Show a message beside a control, or without a text take it away. The control may have been
// rebuilt while its edit waited. If it is gone, the header shows the message.
function complain(source, text) {
  let control = source;
  while (control && !control.isConnected) control = control.twin;
  if (!control) return text && ((work.complaint = text), drawStatus());
  if (text && control !== source && control.matches(TEXT_FIELD) && control.value === control.defaultValue) control.value = control.sent = source.value;
  placeComplaint(control, text)?.scrollIntoView({ block: "nearest" });
}

function placeComplaint(control, text) {
  const row = control.closest("#rule-rows > *, #options tbody");
  const place = row ?? control.closest(".card, form, section, #downloads") ?? control.parentElement;
  const sentTogether = control.closest(".fields") ?? control;
  complaintsIn(place).filter((old) => sentTogether.contains(old.control) || !holdsRefusedText(old)).forEach(withdraw);
  if (!text) return null;
  control.setAttribute("aria-invalid", "true");
  // Typed text stays, to be mended. A refused choice must not look as if it held.
  if (control.matches("select")) [...control.options].forEach((option) => (option.selected = option.defaultSelected));
  if (control.matches("[type=checkbox]")) control.checked = control.defaultChecked;
  const message = html("div", { class: "message", role: "alert" }, text);
  const complaint = Object.assign(row ? html("tr", {}, html("td", { colspan: 999 }, message)) : message, { control, message });
  complaint.classList.add("complaint");
  return place.appendChild(complaint);
}

// Refused text moves to the rebuilt field, unless that field's value has changed meanwhile.
function carryComplaint({ control, message }) {
  const { twin } = control;
  if (twin?.defaultValue !== control.defaultValue) return;
  [twin.value, twin.sent] = [control.value, control.sent];
  placeComplaint(twin, message.textContent);
}

function withdrawComplaints(place) {
  complaintsIn(place).filter((complaint) => !holdsRefusedText(complaint)).forEach(withdraw);
}

// Once the rules have changed, the reason for an earlier refusal may no longer be true.
function outdateComplaints() {
  withdrawComplaints(document);
  for (const { message } of complaintsIn(document)) message.textContent = NOT_APPLIED;
}
