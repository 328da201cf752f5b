// The keyboard shortcuts, and which keys a focused control keeps for itself.

/**
 * A control that the user reached with the keyboard needs these keys to be usable. After a click,
 * a control has the focus only as a side effect, and leaves the keys to the page.
 * @type {Record<string, string>}
 */
const KEY_OWNERS = {
  " ": "button, select, [type=checkbox]",
  ArrowLeft: "select",
  ArrowRight: "select",
};

/** @param {Map<string, () => void>} actions What each key does. */
function bindKeys(actions) {
  let isFocusFromPointer = false;
  addEventListener("pointerdown", () => (isFocusFromPointer = true));
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") isFocusFromPointer = false;
    const focused = document.activeElement;
    if (focused instanceof HTMLInputElement && focused.type === "text") {
      // A text field needs all its keys, so the user needs a way out of it.
      if (event.key === "Enter" || event.key === "Escape") focused.blur();
      return;
    }
    const action = actions.get(event.key);
    const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
    const owners = isFocusFromPointer ? undefined : KEY_OWNERS[event.key];
    if (!action || isShortcut || (owners && focused?.matches(owners))) return;
    event.preventDefault();
    action();
  });
}
