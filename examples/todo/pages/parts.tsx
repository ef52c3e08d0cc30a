import type { Child } from 'kingpost/html'
import { Icon, type IconName } from 'kingpost/ui'

export const card = 'rounded-xl border bg-card text-card-foreground shadow-sm'

export const quiet =
  'inline-flex h-8 shrink-0 cursor-pointer items-center gap-1.5 rounded-md px-2 text-sm text-muted-foreground ' +
  'hover:bg-accent hover:text-accent-foreground has-focus-visible:outline-2'

export const tab =
  'rounded-md px-3 py-1 text-sm text-muted-foreground capitalize hover:text-foreground ' +
  'aria-[current=page]:bg-primary/10 aria-[current=page]:font-medium aria-[current=page]:text-foreground'

/** A form of one field shows its error under that field. Only a screen reader needs the summary as well. */
export const oneLine =
  'grid-cols-[1fr_auto] gap-2 has-[[type=button]]:grid-cols-[1fr_auto_auto] *:data-summary:has-[li]:sr-only'

export function IconButton({ icon, label, ...rest }: { icon: IconName; label: string }): Child {
  return (
    <button type="button" class={quiet} aria-label={label} {...rest}>
      <Icon name={icon} />
    </button>
  )
}
