import { type Failure, type Int, isFailure } from 'kingpost'
import { type Child, call, Form, link, live, type Target, target, toast } from 'kingpost/html'
import { attachFile, downloadFile, exportTodos } from '../files.ts'
import {
  addTodo,
  changes,
  type Filter,
  getTodo,
  listTodos,
  removeTodo,
  type SignedIn,
  type Todo,
  updateTodo,
} from '../todos.ts'
import { card, Icon, quiet } from './parts.tsx'

export function todosPage(filter?: Filter): Child {
  return (
    <>
      <h1 class="text-2xl font-semibold tracking-tight">Your todos</h1>
      <Form action={addTodo} submit="Add" class="grid-cols-[1fr_auto] gap-2">
        {(Field) => <Field name="title" label="New todo" hideLabel placeholder="What needs doing?" autofocus />}
      </Form>

      <nav class="flex items-center gap-1" aria-label="Filter">
        {([undefined, 'open', 'done'] as const).map((each) => (
          <a href={link(todosPage, each)} aria-current={each === filter && 'page'} class={[quiet, tab]}>
            {each ?? 'all'}
          </a>
        ))}
        <button type="button" class={[quiet, 'ms-auto']} {...call(exportTodos)}>
          <Icon name="download" /> Export
        </button>
      </nav>

      <section class={card} {...live(liveList, filter)}>
        <List filter={filter} />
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

function List({ filter }: { filter: Filter | undefined }, ctx: SignedIn): Child {
  const todos = listTodos(ctx, filter)
  if (todos.length === 0) return <p class="p-10 text-center text-sm text-muted-foreground">Nothing here yet.</p>
  return <ul class="divide-y">{todos.map(Row)}</ul>
}

function Row({ id, title, done, attachment }: Todo): Child {
  return (
    <li {...row(id)} class="flex items-center gap-0.5 py-2 ps-4 pe-2">
      <label class="flex min-w-0 flex-1 items-center gap-3 py-1.5">
        <input
          type="checkbox"
          name="done"
          checked={done}
          class="peer size-4 shrink-0 accent-primary"
          {...call(setDone, id)}
        />
        <span class="wrap-anywhere peer-checked:text-muted-foreground peer-checked:line-through">{title}</span>
      </label>
      {attachment && (
        <a
          href={link(downloadFile, id)}
          download
          class="mx-1 max-w-24 truncate rounded-full bg-secondary px-2 py-0.5 text-xs"
        >
          {attachment}
        </a>
      )}
      <label class={quiet}>
        <Icon name="clip" />
        <input
          type="file"
          name="file"
          aria-label={`Attach a file to ${title}`}
          class="sr-only"
          {...call(attachFile, id).after(toast('Attached.'))}
        />
      </label>
      <button type="button" class={quiet} aria-label={`Edit ${title}`} {...call(editRow, id).replace(row(id))}>
        <Icon name="pen" />
      </button>
      <button type="button" class={quiet} aria-label={`Remove ${title}`} {...call(removeTodo, id).remove(row(id))}>
        <Icon name="cross" />
      </button>
    </li>
  )
}

export function setDone(ctx: SignedIn, id: Int, done: boolean): Promise<Todo | Failure> {
  return updateTodo(ctx, { id, done })
}

export function editRow(ctx: SignedIn, id: Int): Child | Failure {
  const todo = getTodo(ctx, id)
  if (isFailure(todo)) return todo

  return (
    <li {...row(id)} class="p-2">
      <Form
        action={call(rename, id).replace(row(id))}
        values={todo}
        submit="Save"
        class="grid-cols-[1fr_auto_auto] gap-2"
      >
        {(Field) => (
          <>
            <Field name="title" hideLabel autofocus />
            <button type="button" class={[quiet, 'h-9']} {...call(showRow, id).replace(row(id))}>
              Cancel
            </button>
          </>
        )}
      </Form>
    </li>
  )
}

export async function rename(ctx: SignedIn, id: Int, { title }: Pick<Todo, 'title'>): Promise<Child | Failure> {
  const todo = await updateTodo(ctx, { id, title })
  return isFailure(todo) ? todo : <Row {...todo} />
}

export function showRow(ctx: SignedIn, id: Int): Child | Failure {
  const todo = getTodo(ctx, id)
  return isFailure(todo) ? todo : <Row {...todo} />
}

const row = (id: number): Target => target('todo', id)
const tab =
  'px-3 capitalize aria-[current=page]:bg-background aria-[current=page]:text-foreground aria-[current=page]:shadow-xs'
