import type { Child } from 'kingpost/html'

export const card = 'rounded-xl border bg-card text-card-foreground shadow-sm'

export const quiet =
  'inline-flex h-8 shrink-0 cursor-pointer items-center gap-1.5 rounded-md px-2 text-sm text-muted-foreground ' +
  'hover:bg-accent hover:text-accent-foreground has-focus-visible:outline-2'

export const tickBox = 'mt-1 size-4 shrink-0 accent-primary'

export const tab =
  'rounded-md px-3 py-1 text-sm text-muted-foreground capitalize hover:text-foreground ' +
  'aria-[current=page]:bg-primary/10 aria-[current=page]:font-medium aria-[current=page]:text-foreground'

/** A form of one field shows its error under that field. Only a screen reader needs the summary as well. */
export const oneLine =
  'grid-cols-[1fr_auto] gap-2 has-[[type=button]]:grid-cols-[1fr_auto_auto] *:data-summary:has-[li]:sr-only'

const paths = {
  tick: 'm5 12.5 4.5 4.5L19 7.5',
  cross: 'M6 6l12 12M18 6 6 18',
  pen: 'M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5',
  clip: 'M17 8v8a5 5 0 0 1-10 0V6.5a3.5 3.5 0 0 1 7 0V16a2 2 0 0 1-4 0V8',
  download: 'M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 20h14',
  contrast: 'M12 3a9 9 0 0 0 0 18 9 9 0 0 0 0-18v18m0-12h8m-8 6h8',
}

export function IconButton({ icon, label, ...rest }: { icon: keyof typeof paths; label: string }): Child {
  return (
    <button type="button" class={quiet} aria-label={label} {...rest}>
      <Icon name={icon} />
    </button>
  )
}

export function Icon({ name }: { name: keyof typeof paths }): Child {
  return (
    <svg
      viewBox="0 0 24 24"
      aria-hidden="true"
      class="size-4 shrink-0 fill-none stroke-current stroke-2"
      stroke-linecap="round"
      stroke-linejoin="round"
    >
      <path d={paths[name]} />
    </svg>
  )
}
