import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'

interface EmptyStateProps extends Omit<AttributesOf<'div'>, 'title'> {
  /** Says what is missing, such as `No orders yet`. */
  title: Child
  /** Muted text below the title. */
  description?: Child
  /** An icon above the title. */
  icon?: Child
}

/** A placeholder for when there is no content yet. Its children are the actions that the visitor can take. */
export function EmptyState({ title, description, icon, children, ...rest }: EmptyStateProps): Markup {
  const baseClasses = 'flex flex-col items-center gap-4 rounded-xl border border-dashed px-6 py-10 text-center'

  return make('div', { ...rest, class: merge(baseClasses, rest.class) }, [
    icon && make('div', { class: 'grid size-10 place-items-center rounded-lg bg-muted *:[svg]:size-5' }, icon),
    make('div', { class: 'grid max-w-sm gap-1' }, [
      make('p', { class: 'font-medium' }, title),
      description && make('p', { class: 'text-sm text-balance text-muted-foreground' }, description),
    ]),
    children && make('div', { class: 'flex flex-wrap justify-center gap-2' }, children),
  ])
}
