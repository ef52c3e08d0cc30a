import type { Theme, ThemeName } from '../css/theme.ts'
import { frameOf, isDocument, writeDocument } from './document.ts'
import { escapeScript, escapeStyleSheet } from './escape.ts'
import type { Child } from './node.ts'
import { Rendering } from './rendering.ts'
import { writeTree } from './writer.ts'

export interface RenderOptions {
  /** With `inline`, the result is a whole page that holds its own rules, and Alpine if it uses it. */
  css?: 'inline'
  /** For `inline`, as the app's `theme`. */
  theme?: ThemeName | Theme
  /** For `inline`, as the app's `css`. A file is found from the current folder. */
  styles?: string | string[]
  /** What components get as their second argument. */
  context?: unknown
}

const missingContext = new Proxy(
  {},
  {
    get(_, name) {
      throw new TypeError(
        `A component read ctx.${String(name)}, but there is no call. Pass one: render(markup, { context }).`,
      )
    },
  },
)

/** Renders markup to HTML, with no server. */
export async function render(child: Child, options: RenderOptions = {}): Promise<string> {
  const { css, theme, styles, context = missingContext } = options
  if (css !== undefined && css !== 'inline')
    throw new TypeError("The css of render() can only be 'inline'. Give your own CSS as styles.")
  if (!css && (theme ?? styles) !== undefined)
    throw new TypeError("render() uses theme and styles only with css: 'inline'.")

  const rendering = new Rendering({ context, collectsHead: css === 'inline' })
  const html = await writeTree(child, rendering)
  if (!css) return isDocument(child) ? `<!doctype html>${html}` : html

  const [{ createStyles }, { readOwnScript }] = await Promise.all([
    import('../css/styles.ts'),
    import('../../contract/own-scripts.ts'),
  ])
  const shell = frameOf(rendering, { lang: 'en' })
  const { inline } = await createStyles({ theme, others: { 'the styles option': styles }, folder: process.cwd() }, [])
  const sheet = await inline(rendering.classes.keys())
  const scripts = ['theme', 'alpine']
    .filter((name) => rendering.scripts.has(name))
    .map((name) => `<script type="module">${escapeScript(readOwnScript(name))}</script>`)
  return writeDocument(shell, `<style>${escapeStyleSheet(sheet)}</style>${scripts.join('')}`, html)
}
