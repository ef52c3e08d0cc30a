const focus = 'outline-none focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50'
const control = `w-full min-w-0 rounded-md border border-input bg-background px-3 text-base shadow-xs transition-shadow md:text-sm placeholder:text-muted-foreground disabled:cursor-not-allowed disabled:opacity-50 aria-invalid:border-destructive aria-invalid:ring-destructive/20 ${focus}`
const button = `inline-flex h-9 shrink-0 cursor-pointer items-center justify-center rounded-md px-4 text-sm font-medium disabled:opacity-50 ${focus}`

type Part =
  | 'form'
  | 'field'
  | 'label'
  | 'input'
  | 'textarea'
  | 'file'
  | 'choice'
  | 'box'
  | 'hint'
  | 'error'
  | 'summary'
  | 'group'
  | 'legend'
  | 'row'
  | 'submit'
  | 'minor'

/** The classes of a form's parts. */
export const looks: Record<Part, string> = {
  form: 'grid gap-4',
  field: 'grid min-w-0 content-start gap-1.5',
  label: 'text-sm font-medium',
  input: `h-9 ${control}`,
  textarea: `min-h-20 py-2 ${control}`,
  file: `py-1.5 text-muted-foreground file:me-3 file:font-medium file:text-foreground ${control}`,
  choice: 'flex items-center gap-2 text-sm',
  box: 'size-4 shrink-0 accent-primary',
  hint: 'text-sm text-muted-foreground',
  error: 'text-sm text-destructive',
  summary:
    'col-span-full w-full rounded-lg border border-destructive/40 px-4 py-3 text-sm text-destructive outline-none **:[a]:underline **:[a]:underline-offset-2',
  group: 'grid min-w-0 gap-4 rounded-lg border p-4',
  legend: 'px-1 text-sm font-medium',
  row: 'flex items-end gap-2',
  submit: `justify-self-start bg-primary text-primary-foreground shadow-xs hover:bg-primary/90 ${button}`,
  minor: `justify-self-start border bg-background shadow-xs hover:bg-accent ${button}`,
}
