import type { Theme, ThemeName } from '../css/theme.ts'
import { buildDocumentShell, isDocument, writeDocument } from './document.ts'
import { escapeScript, escapeStyleSheet } from './escape.ts'
import type { Child } from './node.ts'
import { Rendering } from './rendering.ts'
import { writeTree } from './writer.ts'

export interface RenderOptions {
  /**
   * With `'inline'`, the result is a whole document that includes its CSS, with local fonts and images as `data:` URLs.
   * It includes Alpine if the markup uses Alpine, but no browser file. Default: only the HTML.
   */
  css?: 'inline'
  /** The theme, in the same form as the app's `theme` option. Needs `css: 'inline'`. Default: `'neutral'`. */
  theme?: ThemeName | Theme
  /** Extra CSS, like the app's `css` option. Paths are relative to the working directory. Needs `css: 'inline'`. */
  styles?: string | string[]
  /** The value that components receive as their second argument. Default: none, and reading from it throws. */
  context?: unknown
}

const missingContext = new Proxy(
  {},
  {
    get(_, name) {
      throw new TypeError(
        `A component read ctx.${String(name)}, but render() has no context. Pass one: render(markup, { context }).`,
      )
    },
  },
)

/**
 * Renders markup to an HTML string, without a server. An `<html>` element gets a doctype. `link`, `call`, `live` and
 * `Form` need an app, so they work only in pages and actions.
 *
 * @example
 * ```tsx
 * import { render } from 'kingpost/html'
 *
 * export const fragment = await render(<p>Paid</p>)
 * export const document = await render(<p class="p-4 text-primary">Paid</p>, { css: 'inline', theme: 'ocean' })
 * ```
 */
export async function render(child: Child, options: RenderOptions = {}): Promise<string> {
  const { css, theme, styles, context = missingContext } = options
  if (css !== undefined && css !== 'inline')
    throw new TypeError("The css option of render() can only be 'inline'. Pass your own CSS in the styles option.")
  if (!css && (theme ?? styles) !== undefined)
    throw new TypeError("render() uses theme and styles only with css: 'inline'.")

  const rendering = new Rendering({ context, collectsHead: css === 'inline' })
  const html = await writeTree(child, rendering)
  if (!css) return isDocument(child) ? `<!doctype html>${html}` : html

  const [{ createStyles }, { readBuiltInScript: readOwnScript }] = await Promise.all([
    import('../css/styles.ts'),
    import('../../contract/built-in-scripts.ts'),
  ])
  const shell = buildDocumentShell(rendering, { lang: 'en' })
  const { getInlineSheet } = await createStyles(
    { theme, others: { 'the styles option': styles }, folder: process.cwd() },
    [],
  )
  const sheet = await getInlineSheet(rendering.classes.keys())
  const scripts = ['theme', 'alpine']
    .filter((name) => rendering.scripts.has(name))
    .map((name) => `<script type="module">${escapeScript(readOwnScript(name))}</script>`)
  return writeDocument(shell, `<style>${escapeStyleSheet(sheet)}</style>${scripts.join('')}`, html)
}
