import { type Child, Markup } from './node.ts'
import { Rendering } from './rendering.ts'
import { writeTree } from './writer.ts'

/** Renders markup to HTML, with no server. */
export async function render(child: Child): Promise<string> {
  const html = await writeTree(child, new Rendering({ context: undefined, collectsHead: false }))
  return child instanceof Markup && child.tag === 'html' ? `<!doctype html>${html}` : html
}
