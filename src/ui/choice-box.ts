import { focusRing } from './focus-ring.ts'

/** What a checkbox and a radio button have in common. The browser's own are grey whatever the theme. */
export const choiceBox: string[] = [
  'relative size-4 shrink-0 cursor-pointer appearance-none border border-input bg-background shadow-xs checked:border-primary checked:bg-primary',
  'before:absolute before:bg-primary-foreground not-checked:before:hidden disabled:cursor-not-allowed disabled:opacity-50 aria-invalid:border-destructive',
  'forced-colors:appearance-auto forced-colors:before:hidden print:appearance-auto print:before:hidden',
  focusRing,
]
