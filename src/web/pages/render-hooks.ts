import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { writeTree } from '../html/writer.ts'
import type { PageRendering } from './page-rendering.ts'

type RenderHookName = 'beforeRender' | 'afterRender' | 'head' | 'body' | 'scripts'

/** Renders a full page, together with the markup that the plugins' render hooks add before and after it. */
export async function writeWithHooks(page: Child, rendering: PageRendering): Promise<string> {
  const { call, site } = rendering
  const plugins = site.settings.plugins.list()
  if (plugins.length === 0) return writeTree(page, rendering)

  async function runHooks(hookName: RenderHookName, html = ''): Promise<Child[]> {
    const nodes: Child[] = []
    for (const { hooks } of plugins) nodes.push((await hooks?.[hookName]?.(call, html)) as Child)
    return nodes
  }

  // Plugin markup counts as outside the outermost layout, so that a page's own title and meta tags override it.
  const write = (nodes: Child, sortKey: string): string | Promise<string> =>
    writeTree(new Dynamic((writer) => writer.writeWithin({ depth: -1 }, nodes)), rendering, undefined, sortKey)

  const before = await write(
    [await runHooks('beforeRender'), make('head', {}, [await runHooks('head'), site.assets.pluginScripts])],
    'a',
  )
  const html = await writeTree(page, rendering)
  return (
    before +
    html +
    (await write([await runHooks('afterRender', html), await runHooks('body'), await runHooks('scripts')], 'b'))
  )
}
