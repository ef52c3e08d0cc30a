let release: Promise<unknown> | undefined

/** Starts to follow the pointer, for `waitForPointer`. */
export function watchPointer(): void {
  addEventListener('pointerdown', onPointerDown, true)
}

/**
 * Resolves when no click is under way. Pressing a button takes the focus from a field. If that field's response moved
 * the button before it was released, the click would be lost.
 */
export async function waitForPointer(): Promise<void> {
  await release
}

function onPointerDown({ button, target }: PointerEvent): void {
  // The native popup of a select or a context menu takes the `pointerup` event.
  if (button !== 0 || (target as Element).closest('select')) return

  const listeners = new AbortController()
  release = new Promise((resolve) => {
    // The click event comes after `pointerup`, in the same task.
    for (const name of ['pointerup', 'pointercancel', 'keydown'])
      addEventListener(name, () => setTimeout(resolve), { capture: true, signal: listeners.signal })
  }).then(() => listeners.abort())
}
