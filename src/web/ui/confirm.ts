import { stringify } from '../../client/values.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'
import type { ActionCall } from '../pages/call.ts'
import { Button } from './button.ts'
import { centredDialogClasses } from './dialog.ts'
import { translateChild } from './i18n.ts'
import { type ModalProps, renderModal } from './modal.ts'

/** Any other prop, such as a `call`, goes on the confirm button. */
interface ConfirmProps
  extends Pick<ModalProps, 'trigger' | 'title' | 'description' | 'open'>,
    Omit<AttributesOf<'button'>, 'title'> {
  /** The text of the confirm button. Default: `Continue`. */
  confirmLabel?: Child
  /** The text of the cancel button. Default: `Cancel`. */
  cancelLabel?: Child
  /** The colour of the confirm button. Default: `primary`. */
  variant?: 'primary' | 'destructive' | undefined
}

/**
 * A dialog that asks for confirmation. Its `call` is made only if the visitor agrees.
 *
 * @example
 * ```tsx
 * import { call } from 'kingpost/html'
 * import { Button, Confirm } from 'kingpost/ui'
 *
 * declare function remove(id: number): void
 *
 * export const button = <Confirm trigger={<Button>Delete</Button>} title="Delete it?" {...call(remove, 7)} />
 * ```
 */
export function Confirm(props: ConfirmProps): Child {
  const {
    trigger,
    title,
    description,
    open,
    id,
    class: classes,
    children,
    confirmLabel,
    cancelLabel,
    ...button
  } = props
  const footer = [
    Button({ variant: 'outline', command: 'close', children: cancelLabel ?? translateChild('Cancel') }),
    Button({ ...button, command: 'close', children: confirmLabel ?? translateChild('Continue') }),
  ]

  // The call's arguments are part of the id, so a morph never turns an open dialog for one row into another row's.
  const identity = stringify((props as Partial<ActionCall>)['~call']?.plan.values) ?? ''
  return renderModal(
    { name: 'Confirm', classes: [centredDialogClasses, 'max-w-md'], identity },
    {
      trigger,
      title,
      description,
      open,
      id,
      class: classes,
      children,
      footer,
      role: 'alertdialog',
      closedby: 'closerequest',
    },
  )
}
