import type { Context } from 'kingpost'
import { type Child, call, Form, live } from 'kingpost/html'
import { Button, EmptyState, Icon } from 'kingpost/ui'
import { addNote, changed, listNotes, removeNote } from './notes.ts'

export function home(): Child {
  return (
    <main class="mx-auto grid max-w-lg grid-cols-1 gap-6 px-4 py-16">
      <title>Notes</title>
      <h1 class="text-3xl font-semibold tracking-tight">Notes</h1>
      <Form action={addNote} labels={{ text: 'New note' }} submit="Add" />
      <div {...live(liveNotes)}>
        <Notes />
      </div>
    </main>
  )
}

/** Keeps every open page in step. */
export async function* liveNotes(ctx: Context): AsyncGenerator<Child> {
  const changes = changed.subscribe(ctx)
  await changes.ready

  yield <Notes />
  for await (const _ of changes) yield <Notes />
}

function Notes(): Child {
  const notes = listNotes()
  if (notes.length === 0) return <EmptyState title="No notes yet" description="Open this page twice, and add one." />

  return (
    <ul class="divide-y rounded-xl border">
      {notes.map(({ id, text }) => (
        <li id={`note-${id}`} class="flex items-center justify-between gap-2 py-1.5 ps-4 pe-1.5 wrap-anywhere">
          {text}
          <Button variant="ghost" size="icon" aria-label={`Remove ${text}`} {...call(removeNote, id)}>
            <Icon name="x" />
          </Button>
        </li>
      ))}
    </ul>
  )
}
