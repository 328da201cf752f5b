/**
 * Restores the values that the controls had before a reload, or before the user left the page and
 * came back. Call it before the first drawing.
 *
 * Browsers restore controls too, but at a time of their own and without an event, so the page would
 * not match its controls. Every control therefore needs `autocomplete="off"`, and an id.
 */
function rememberControls() {
  /** @type {(HTMLInputElement | HTMLSelectElement)[]} */
  const controls = [...document.querySelectorAll("input"), ...document.querySelectorAll("select")];
  const key = `party-bench ${location.pathname} ${document.title}`;
  try {
    const storage = sessionStorage;
    addEventListener("pagehide", () => {
      const values = controls.map((control) => [control.id, controlValue(control)]);
      storage.setItem(key, JSON.stringify(Object.fromEntries(values)));
    });
    const [visit] = performance.getEntriesByType("navigation");
    if (visit instanceof PerformanceNavigationTiming && visit.type === "navigate") return;
    const saved = JSON.parse(storage.getItem(key) ?? "{}");
    for (const control of controls) {
      if (control.id in saved) restoreControl(control, saved[control.id]);
    }
  } catch (error) {
    // If the browser forbids storage, the controls and the page both start from their defaults.
    if (!(error instanceof DOMException)) throw error;
  }
}

/**
 * A menu's value is the text of its option, because a page that was written again may have other
 * options in the same places.
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @returns {string}
 */
function controlValue(control) {
  if (control instanceof HTMLSelectElement) return control.selectedOptions[0]?.text ?? "";
  return control.type === "checkbox" ? `${control.checked}` : control.value;
}

/**
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @param {string} value
 */
function restoreControl(control, value) {
  if (control instanceof HTMLSelectElement) {
    const option = [...control.options].find(({ text }) => text === value);
    if (option) option.selected = true;
  } else if (control.type === "checkbox") control.checked = value === "true";
  else control.value = value;
}
