import type { Child } from '../html/node.ts'
import { type CheckboxProps, renderCheckbox } from './checkbox.ts'
import { focusRing } from './focus-ring.ts'

/**
 * A `Checkbox` that is styled as a toggle switch, for a setting that is on or off.
 *
 * @example
 * ```tsx
 * import { call } from 'kingpost/html'
 * import { Switch } from 'kingpost/ui'
 *
 * declare function setAlerts(isOn: boolean): void
 *
 * export const alerts = <Switch name="isOn" label="Alerts" checked {...call(setAlerts)} />
 * ```
 */
export function Switch(props: CheckboxProps): Child {
  return renderCheckbox({ role: 'switch', ...props }, [switchClasses, focusRing])
}

const switchClasses = [
  'relative h-5 w-9 shrink-0 cursor-pointer appearance-none rounded-full bg-input transition-colors checked:bg-primary disabled:cursor-not-allowed disabled:opacity-50',
  'before:absolute before:start-0.5 before:top-0.5 before:size-4 before:rounded-full before:bg-background before:shadow-xs checked:before:start-4.5 motion-safe:before:transition-[inset]',
  'aria-invalid:ring-2 aria-invalid:ring-destructive forced-colors:appearance-auto forced-colors:before:hidden',
]
