/** Single-key shortcuts for the whole page, for as long as `owner` is on it and no field is being typed in. */
export function onShortcuts(owner: HTMLElement, actions: Record<string, () => void>): void {
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const isTyping =
      event.target instanceof Element && event.target.matches("input, textarea, select.review-lead");
    const isChord = event.altKey || ((event.ctrlKey || event.metaKey) && (key !== "z" || event.shiftKey));
    if (isTyping && key === "escape") owner.focus({ preventScroll: true });
    if (!owner.isConnected || isTyping || isChord || !Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  });
}
