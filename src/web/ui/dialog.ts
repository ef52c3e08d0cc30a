import type { Child } from '../html/node.ts'
import { type ModalProps, renderModal } from './modal.ts'

/**
 * A modal dialog. It closes when a `Form` inside it succeeds, unless the form's result is shown there. To show a dialog
 * from an action, return it with `open`. That dialog is removed once it is closed.
 *
 * The page behind is inert. Escape closes the dialog, and the focus goes back. Without JavaScript, it opens and closes
 * in a browser that supports the `command` attribute.
 *
 * @example
 * ```tsx
 * import { Form } from 'kingpost/html'
 * import { Button, Dialog } from 'kingpost/ui'
 *
 * declare function rename(name: string): void
 *
 * export const dialog = <Dialog trigger={<Button>Rename</Button>} title="Rename"><Form action={rename} /></Dialog>
 * ```
 */
export function Dialog(props: ModalProps): Child {
  return renderModal({ name: 'Dialog', classes: centredDialogClasses }, props)
}

export const centredDialogClasses =
  'inset-0 m-auto h-fit max-h-[calc(100dvh-2rem)] w-[calc(100%-2rem)] max-w-lg rounded-xl border not-open:scale-95 not-open:opacity-0 starting:open:scale-95 starting:open:opacity-0'
