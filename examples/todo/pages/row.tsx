import { type Failure, type Int, isFailure } from 'kingpost'
import { type Child, call, Form, link, type Target, target, toast } from 'kingpost/html'
import { Checkbox, Icon } from 'kingpost/ui'
import { attachFile, downloadFile } from '../files.ts'
import { removeTodo, requireTodo, type SignedIn, type Todo, updateTodo } from '../todos.ts'
import { IconButton, oneLine, quiet } from './parts.tsx'

const row = (id: Int): Target => target('todo', id)

export function Row({ id, title, done, attachment }: Todo): Child {
  return (
    <li {...row(id)} class="flex items-start py-2 ps-4 pe-2">
      <div class="min-w-0 flex-1 py-1 pe-2 wrap-anywhere">
        <label
          for={`done-${id}`}
          class="flex cursor-pointer gap-3 has-checked:text-muted-foreground has-checked:line-through"
        >
          <Checkbox id={`done-${id}`} name="done" checked={done} class="mt-1" {...call(setDone, id)} />
          {title}
        </label>
        {attachment && (
          <a href={link(downloadFile, id)} download class="ms-7 inline-block py-1 text-xs text-primary underline">
            {attachment}
          </a>
        )}
      </div>

      <label class={quiet}>
        <Icon name="paperclip" />
        <span class="sr-only">Attach a file to {title}</span>
        <input type="file" name="file" class="sr-only" {...call(attachFile, id).after(toast('Attached.'))} />
      </label>
      <IconButton icon="pencil" label={`Edit ${title}`} {...call(editRow, id).replace(row(id))} />
      <IconButton icon="trash-2" label={`Remove ${title}`} {...call(removeTodo, id).remove(row(id))} />
    </li>
  )
}

export function editRow(ctx: SignedIn, id: Int): Child {
  return (
    <li {...row(id)} class="p-1.5">
      <Form action={call(rename, id).replace(row(id))} values={requireTodo(ctx, id)} submit="Save" class={oneLine}>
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

export function showRow(ctx: SignedIn, id: Int): Child {
  return <Row {...requireTodo(ctx, id)} />
}

export async function rename(ctx: SignedIn, id: Int, { title }: Pick<Todo, 'title'>): Promise<Child | Failure> {
  const todo = await updateTodo(ctx, { id, title })
  return isFailure(todo) ? todo : <Row {...todo} />
}

export function setDone(ctx: SignedIn, id: Int, done: boolean): Promise<Todo | Failure> {
  return updateTodo(ctx, { id, done })
}
