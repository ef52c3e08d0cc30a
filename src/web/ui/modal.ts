import { merge } from '../css/merge.ts'
import type { AttributesOf, ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { renderCloseButton } from './close-button.ts'
import { getUiContext, provideUiContext } from './context.ts'
import { createStableId, getTextContent } from './ids.ts'
import { revealSubmission } from './reveal-submission.ts'
import { requireScripts } from './scripts.ts'
import { renderTrigger } from './trigger.ts'

export interface ModalProps extends Omit<AttributesOf<'dialog'>, 'title'> {
  /**
   * The button that opens the dialog. If the dialog has an `id`, any button with `command="show-modal"` and
   * `commandfor` can open it too.
   */
  trigger?: Markup | undefined
  /** The heading, which also names the dialog for screen readers. */
  title: Child
  /** Muted text below the title. */
  description?: Child
  /** The buttons at the bottom. A button with `command="close"` closes the dialog. */
  footer?: Child
  /** Opens the dialog as soon as it is added to the page. Default: false. */
  open?: boolean | undefined
}

interface ModalOptions {
  /** The component's name, for error messages. */
  name: string
  classes: ClassValue
  /** Distinguishes the dialog's id from the ids of other dialogs with the same title. */
  identity?: string
}

/** Renders a modal `<dialog>` and its trigger. `Dialog`, `Sheet` and `Confirm` are built on this function. */
export function renderModal({ name, classes, identity = '' }: ModalOptions, props: ModalProps): Child {
  const { trigger, title, description, footer, children, ...rest } = props
  if (!trigger && !rest.open && !rest.id)
    throw new TypeError(`Nothing can open the <${name}> "${getTextContent(title)}". Give it a trigger, an id, or open.`)

  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'dialog', getTextContent([title, description, identity]))
    const attributes = {
      closedby: 'any',
      'aria-labelledby': `${id}_title`,
      'aria-describedby': description ? `${id}_description` : undefined,
      ...rest,
      id,
      'data-dialog': trigger || props.id ? 'lasting' : 'passing',
      'data-open': rest.open,
      class: merge(modalClasses, classes, rest.class),
    }

    const content = [
      make('div', { class: 'grid gap-1.5 pe-6' }, [
        make('h2', { id: `${id}_title`, class: 'text-lg leading-tight font-semibold' }, title),
        description && make('p', { id: `${id}_description`, class: 'text-muted-foreground' }, description),
      ]),
      children !== undefined && make('div', { class: 'min-w-0' }, children),
      footer && make('div', { class: 'mt-auto flex flex-col gap-2 sm:flex-row sm:justify-end' }, footer),
      // The close button comes last, because a dialog focuses its first control when it opens.
      rest.role !== 'alertdialog' && renderCloseButton({ command: 'close' }),
    ]
    const element = make('dialog', attributes, provideUiContext({ overlay: id, renderAfterMenu: undefined }, content))
    const dialog = revealSubmission(element, { open: true, 'data-open': true }, writer)

    // A dialog inside a menu would be hidden when the menu closes, so it is rendered after the menu.
    const { renderAfterMenu } = getUiContext(writer)
    renderAfterMenu?.(dialog)

    const triggerAttributes = { command: 'show-modal', commandfor: id, 'aria-haspopup': 'dialog' }
    return [
      requireScripts('ui-ids', 'ui-dialog'),
      trigger && renderTrigger(trigger, triggerAttributes, `The trigger of <${name}>`),
      !renderAfterMenu && dialog,
    ]
  })
}

const modalClasses = [
  'fixed z-50 hidden flex-col gap-5 overflow-y-auto overscroll-contain bg-popover p-6 text-popover-foreground shadow-lg outline-hidden open:flex',
  // These classes reset inherited styles, because the dialog may be inside a table cell or a heading.
  'cursor-auto text-start text-sm font-normal whitespace-normal',
  'transition-discrete ease-out motion-safe:duration-200 motion-safe:transition-[opacity,scale,translate,display,overlay] [html:has(&:modal)]:overflow-hidden',
  'backdrop:bg-black/50 backdrop:opacity-0 motion-safe:backdrop:duration-200 open:backdrop:opacity-100 motion-safe:backdrop:transition-opacity starting:open:backdrop:opacity-0',
]
