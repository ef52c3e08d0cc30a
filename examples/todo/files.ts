import { type Failure, fail, type Int } from 'kingpost'
import { database } from './database.ts'
import { announce, listTodos, requireTodo, type SignedIn } from './todos.ts'

/** Attaches a file to a todo, in the place of any that it had. */
export async function attachFile(ctx: SignedIn, id: Int, file: File): Promise<void> {
  const content = Buffer.from(await file.arrayBuffer())
  const todo = requireTodo(ctx, id)

  ctx.get(database).prepare('INSERT OR REPLACE INTO attachments VALUES (?, ?, ?)').run([id, file.name, content])
  await announce(ctx, 'updated', { ...todo, attachment: file.name })
}

export function downloadFile(ctx: SignedIn, id: Int): File | Failure {
  const sql = 'SELECT name, content FROM attachments JOIN todos ON id = todo WHERE id = ? AND owner = ?'
  const [row] = ctx.get(database).prepare(sql).all([id, ctx.user.id]) as { name: string; content: ArrayBuffer }[]
  return row ? new File([row.content], row.name) : fail('NOT_FOUND', { message: `Todo ${id} has no file.` })
}

/** Gives your todos as a spreadsheet. */
export function exportTodos(ctx: SignedIn): File {
  const rows = listTodos(ctx).map(({ title, done, createdAt }) => `${cell(title)},${done},${createdAt.toISOString()}`)
  // Excel takes a file with no byte-order mark for its legacy charset.
  return new File([`\ufeff${['Title,Done,Created', ...rows].join('\r\n')}\r\n`], 'todos.csv', { type: 'text/csv' })
}

/** A spreadsheet would run a cell that starts like a formula. */
function cell(text: string): string {
  return `"${text.replace(/^\s*[=+\-@]|^[\t\r]/, "'$&").replaceAll('"', '""')}"`
}
