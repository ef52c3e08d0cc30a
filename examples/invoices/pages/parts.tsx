import type { Context } from 'kingpost'
import type { Child } from 'kingpost/html'
import { Badge, Money } from 'kingpost/ui'
import { currency, type Status } from '../schema.ts'
import type { calculateTotals } from '../totals.ts'

export const linkClass = 'font-medium text-primary underline-offset-4 hover:underline'

export function Heading({ title, children }: { title: string; children?: Child }) {
  return (
    <div class="flex flex-wrap items-center gap-3">
      <title>{title}</title>
      <h1 class="me-auto text-2xl font-semibold tracking-tight">{title}</h1>
      {children}
    </div>
  )
}

const statusVariants = { Draft: 'secondary', Sent: 'warning', Paid: 'success' } as const

export function StatusBadge({ status }: { status: Status }, ctx: Context) {
  return <Badge variant={statusVariants[status]}>{ctx.translate(status)}</Badge>
}

export function formatDay(date: string, locale: string) {
  return new Date(date).toLocaleDateString(locale, { dateStyle: 'medium', timeZone: 'UTC' })
}

export function Totals({ net, tax, total }: ReturnType<typeof calculateTotals>, ctx: Context) {
  return (
    <div aria-live="polite" aria-atomic="true" class="ms-auto w-full sm:w-64">
      <dl class="grid grid-cols-2 gap-y-1.5 text-sm tabular-nums [&>dd]:text-end">
        <dt class="text-muted-foreground">{ctx.translate('Net')}</dt>
        <dd>
          <Money value={net} currency={currency} />
        </dd>
        <dt class="text-muted-foreground">{ctx.translate('Tax')}</dt>
        <dd>
          <Money value={tax} currency={currency} />
        </dd>
        <dt class="border-t pt-1.5 text-base font-semibold">{ctx.translate('Total')}</dt>
        <dd id="total" class="border-t pt-1.5 text-base font-semibold">
          <Money value={total} currency={currency} />
        </dd>
      </dl>
    </div>
  )
}
