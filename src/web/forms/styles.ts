import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'

const focus = 'outline-none focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50'
const control = `w-full min-w-0 rounded-md border border-input bg-background px-3 text-base shadow-xs transition-shadow md:text-sm placeholder:text-muted-foreground disabled:cursor-not-allowed disabled:opacity-50 aria-invalid:border-destructive aria-invalid:ring-destructive/20 ${focus}`
const button = `inline-flex h-9 shrink-0 cursor-pointer items-center justify-center rounded-md px-4 text-sm font-medium disabled:opacity-50 ${focus}`
/** The classes that restyle checkboxes and radio buttons, because the native controls are grey in every theme. */
const box = [
  'relative size-4 shrink-0 cursor-pointer appearance-none border border-input bg-background shadow-xs checked:border-primary checked:bg-primary',
  'before:absolute before:bg-primary-foreground not-checked:before:hidden disabled:cursor-not-allowed disabled:opacity-50 aria-invalid:border-destructive',
  'forced-colors:appearance-auto forced-colors:before:hidden print:appearance-auto print:before:hidden',
  'focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50 focus-visible:outline-hidden',
].join(' ')

type FormStyleName =
  | 'form'
  | 'field'
  | 'label'
  | 'input'
  | 'textarea'
  | 'file'
  | 'progress'
  | 'choice'
  | 'checkbox'
  | 'radio'
  | 'hint'
  | 'error'
  | 'summary'
  | 'group'
  | 'legend'
  | 'row'
  | 'cells'
  | 'submit'
  | 'minor'
  | 'remove'

const optional =
  'data-optional:after:ms-2 data-optional:after:font-normal data-optional:after:text-muted-foreground data-optional:after:content-[attr(data-optional)]'

/** The CSS classes for each part of a form. */
export const formStyles: Record<FormStyleName, string> = {
  form: 'kingpost-form grid gap-4',
  field: 'grid min-w-0 content-start gap-1.5',
  label: `text-sm font-medium ${optional}`,
  input: `h-9 ${control}`,
  textarea: `min-h-20 py-2 ${control}`,
  file: `h-9 cursor-pointer text-muted-foreground file:me-3 file:h-full file:border-e file:border-input file:pe-3 file:text-sm file:font-medium file:text-foreground max-md:text-sm ${control}`,
  progress: 'h-2 w-full accent-primary',
  choice: 'flex min-h-6 w-fit items-center gap-2 text-sm',
  checkbox: `${box} rounded-[0.25rem] before:inset-0.5 before:[clip-path:polygon(0_56%,13%_43%,36%_66%,87%_12%,100%_25%,36%_92%)]`,
  radio: `${box} rounded-full before:inset-1 before:rounded-full`,
  hint: 'text-sm text-muted-foreground',
  error: 'text-sm text-destructive',
  summary:
    'col-span-full w-full rounded-lg border border-destructive/40 bg-destructive/5 px-4 py-3 text-sm text-destructive outline-none data-quiet:sr-only **:[a]:underline **:[a]:underline-offset-2',
  group: 'grid min-w-0 gap-4 rounded-lg border p-3 outline-none sm:p-4',
  legend: `-ms-1 px-1 text-sm font-semibold ${optional}`,
  row: 'flex items-start gap-1 outline-none',
  cells:
    'flex min-w-0 flex-1 flex-wrap gap-x-3 gap-y-4 *:flex-1 *:basis-32 *:[fieldset]:basis-full *:has-[>label>input]:self-end *:has-[>label>input]:pb-1.5',
  submit: `justify-self-start bg-primary text-primary-foreground shadow-xs hover:bg-primary/90 ${button}`,
  minor: `gap-1.5 justify-self-start border bg-background shadow-xs hover:bg-accent ${button}`,
  remove: `inline-flex size-9 shrink-0 cursor-pointer items-center justify-center rounded-md text-muted-foreground hover:bg-accent hover:text-foreground ${focus}`,
}

const iconPaths = { chevron: 'M4 6l4 4 4-4', plus: 'M8 3v10M3 8h10', cross: 'M4 4l8 8M12 4l-8 8' }

export function renderIcon(name: 'chevron' | 'plus' | 'cross', classes?: string): Child {
  const stroke = { fill: 'none', stroke: 'currentColor', 'stroke-width': 1.5, 'stroke-linecap': 'round' }
  const attributes = { viewBox: '0 0 16 16', 'aria-hidden': true, class: ['size-4 shrink-0', classes], ...stroke }
  return make('svg', attributes, make('path', { d: iconPaths[name] }))
}
