import { translate } from '../../server/core/call/i18n.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, Fragment, Markup } from '../html/node.ts'
import { requirePageRendering } from '../pages/page-rendering.ts'
import { formStyles } from './styles.ts'

interface StepsProps {
  /** The text of the last step's button, which submits the form. Default: `Submit`. */
  submit?: string
  /** Classes for the element around the progress bar and the steps. */
  class?: ClassValue
  /** The `Step` elements. */
  children?: Child
}

interface StepProps {
  /** The heading of the step. It also identifies the step, so each title must be different. */
  title: string
  /** Classes for the step's `<fieldset>`. */
  class?: ClassValue
  /** The fields and other content of the step. */
  children?: Child
}

type Translate = (text: string) => string

/**
 * Splits the fields of a `Form` into steps, with a progress bar and the buttons Back and Next. The function is called
 * once, with the whole input.
 *
 * - Next and the Enter key wait for a pending redraw, and then validate the step in the browser and with a dry run. If
 *   the server cannot check the step, the visitor moves on, and the submit checks it.
 * - After a failed submit, the form shows the step with the first error.
 * - A redraw can add or remove steps, and can show earlier answers in a last step.
 * - Without JavaScript, all steps are shown together.
 *
 * The words `Steps`, `Step {0} of {1}`, `Back` and `Next` go through the app's `translate`.
 *
 * @example
 * ```tsx
 * import { Form, Step, Steps } from 'kingpost/html'
 *
 * declare function order(input: { address: string; payment: 'card' | 'invoice' }): void
 *
 * export const checkout = (
 *   <Form action={order}>
 *     {(Field) => (
 *       <Steps submit="Order">
 *         <Step title="Address"><Field name="address" /></Step>
 *         <Step title="Payment"><Field name="payment" /></Step>
 *       </Steps>
 *     )}
 *   </Form>
 * )
 * ```
 */
export function Steps({ submit = 'Submit', class: classes, children }: StepsProps): Child {
  const steps = listSteps(children)
  const repeated = steps.find(({ title }, index) => steps.findIndex((each) => each.title === title) < index)
  if (steps.length === 0) throw new TypeError('<Steps> has no <Step> inside.')
  if (repeated) throw new TypeError(`Two steps have the title "${repeated.title}". Give each step its own title.`)

  return new Dynamic((writer) => {
    const { call } = requirePageRendering(writer, '<Steps>')
    const localize: Translate = (text) => translate(text, call)

    writer.requireScript('form-steps')
    return make('div', { 'data-steps': true, class: merge('grid gap-6', classes) }, [
      renderProgress(steps, localize),
      steps.map((step, index) => renderStep(step, { index, count: steps.length, submit }, localize)),
    ])
  })
}

/** One step of `Steps`. It must be directly inside `Steps`. */
export function Step({ title }: StepProps): Child {
  throw new TypeError(`The step "${title}" is not directly inside <Steps>.`)
}

function listSteps(child: Child): StepProps[] {
  if (!child || child === true) return []
  if (Array.isArray(child)) return child.flatMap(listSteps)
  if (child instanceof Markup && child.tag === Fragment) return listSteps(child.props.children as Child)
  if (child instanceof Markup && child.tag === Step) return [child.props as unknown as StepProps]
  throw new TypeError('<Steps> can hold only <Step> elements. Put other markup and components inside a <Step>.')
}

function renderProgress(steps: StepProps[], localize: Translate): Child {
  const items = steps.map(({ title }, index) =>
    make(
      'li',
      { 'aria-current': index === 0 ? 'step' : undefined, class: progressItemClasses },
      make('span', { class: 'max-sm:sr-only' }, localize(title)),
    ),
  )
  return make('ol', { 'aria-label': localize('Steps'), class: 'flex gap-2 noscript:hidden' }, items)
}

function renderStep(
  { title, class: classes, children }: StepProps,
  { index, count, submit }: { index: number; count: number; submit: string },
  localize: Translate,
): Child {
  const attributes = { 'data-step': title, 'data-inactive': index > 0, tabindex: -1 }
  const renderMove = (move: string, text: string, style: string): Child =>
    make('button', { type: 'button', 'data-move': move, class: [style, 'noscript:hidden'] }, localize(text))

  return make('fieldset', { ...attributes, class: merge(stepClasses, classes) }, [
    make('legend', { class: 'mb-4 grid text-lg font-semibold' }, [
      make('span', { class: 'text-sm font-normal text-muted-foreground' }, localize(`Step ${index + 1} of ${count}`)),
      ' ',
      localize(title),
    ]),
    children,
    make('div', { class: 'col-span-full flex gap-2' }, [
      index > 0 && renderMove('back', 'Back', formStyles.minor),
      index < count - 1
        ? renderMove('next', 'Next', formStyles.submit)
        : make('button', { type: 'submit', class: formStyles.submit }, localize(submit)),
    ]),
  ])
}

const stepClasses = 'grid min-w-0 gap-4 outline-none not-noscript:data-inactive:hidden'
const progressItemClasses = [
  'min-w-0 flex-1 truncate border-t-4 border-border text-sm text-muted-foreground sm:pt-2',
  'has-[~[aria-current]]:border-primary aria-[current]:border-primary aria-[current]:font-medium aria-[current]:text-foreground',
]
