import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'

interface CardProps extends Omit<AttributesOf<'div'>, 'title'> {
  /** The heading of the card. */
  title?: Child
  /** The heading level of the title. Default: 2. */
  level?: 1 | 2 | 3 | 4 | undefined
  /** Muted text below the title. */
  description?: Child
  /** Content opposite the title, such as a button, a badge or a menu. */
  action?: Child
  /** A row at the bottom, usually of buttons. */
  footer?: Child
}

/**
 * A bordered box that groups related content.
 *
 * @example
 * ```tsx
 * import { Button, Card } from 'kingpost/ui'
 *
 * export const plan = <Card title="Team plan" footer={<Button href="/billing">Change</Button>}>12 seats</Card>
 * ```
 */
export function Card({ title, level = 2, description, action, footer, children, ...rest }: CardProps): Markup {
  const baseClasses = 'flex min-w-0 flex-col gap-5 rounded-xl border bg-card p-6 text-card-foreground shadow-xs'

  return make('div', { ...rest, class: merge(baseClasses, rest.class) }, [
    (title || description || action) &&
      make('div', { class: 'flex items-start justify-between gap-4' }, [
        make('div', { class: 'grid min-w-0 gap-1' }, [
          title && make(`h${level}`, { class: 'leading-tight font-semibold' }, title),
          description && make('p', { class: 'text-sm text-muted-foreground' }, description),
        ]),
        action,
      ]),
    children !== undefined && make('div', { class: 'min-w-0 grow empty:hidden' }, children),
    footer && make('div', { class: 'flex flex-wrap items-center gap-2' }, footer),
  ])
}
