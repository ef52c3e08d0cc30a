import { type Child, call, Form, link, live } from 'kingpost/html'
import { EmptyState, Icon } from 'kingpost/ui'
import { exportTodos } from '../files.ts'
import { addTodo, changes, type Filter, listTodos, type SignedIn } from '../todos.ts'
import { card, oneLine, quiet, tab } from './parts.tsx'
import { Row } from './row.tsx'

const filters = [undefined, 'open', 'done'] as const

export function todosPage(filter?: Filter): Child {
  return (
    <>
      <h1 class="text-3xl font-semibold tracking-tight">Your todos</h1>
      <Form action={addTodo} submit="Add" class={oneLine}>
        {(Field) => <Field name="title" label="New todo" hideLabel placeholder="What needs doing?" autofocus />}
      </Form>

      <section class={card}>
        <nav class="flex items-center gap-1 border-b p-2" aria-label="Filter">
          {filters.map((each) => (
            <a href={link(todosPage, each)} aria-current={each === filter && 'page'} class={tab}>
              {each ?? 'all'}
            </a>
          ))}
          <button type="button" class={[quiet, 'ms-auto']} {...call(exportTodos)}>
            <Icon name="download" /> Export
          </button>
        </nav>
        <div {...live(liveList, filter)}>
          <List filter={filter} />
        </div>
      </section>
    </>
  )
}

/** Every browser that shows the list gets it again after each change. */
export async function* liveList(ctx: SignedIn, filter?: Filter): AsyncGenerator<Child> {
  const updates = changes.subscribe(ctx)
  await updates.ready

  yield <List filter={filter} />
  for await (const _ of updates) yield <List filter={filter} />
}

function List({ filter }: { filter?: Filter }, ctx: SignedIn): Child {
  const todos = listTodos(ctx, filter)
  if (todos.length === 0)
    return <EmptyState icon={<Icon name="list-checks" />} title="Nothing here yet." class="border-0" />

  return (
    <>
      <ul class="*:border-b">{todos.map(Row)}</ul>
      <p class="px-4 py-3 text-xs text-muted-foreground">{listTodos(ctx, 'open').length} left to do</p>
    </>
  )
}
