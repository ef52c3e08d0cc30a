import { type AttributesOf, type Child, element } from '../html.ts'
import {
  type Context,
  definePlugin,
  type EmbeddedFolder,
  embedFolder,
  fail,
  type Plugin,
  type PluginReply,
} from '../index.ts'
import { createPeerError } from './peers.ts'

/** The props of `Mermaid`. */
export interface MermaidProps {
  /** The diagram, in Mermaid's language. Put any text from users in quotes, and write each `"` in it as `#quot;`. */
  source: string
  /** Describes the diagram for screen readers. */
  label: string
  /** Shown until the diagram is rendered, and without JavaScript. Default: the source. */
  children?: Child
  /** The id of the element around the diagram. */
  id?: string
  /** Classes for the element around the diagram. */
  class?: string
}

/** The installed Mermaid package, which is served unbundled. Each diagram type is a file that loads on first use. */
interface MermaidLibrary {
  version: string
  files: EmbeddedFolder
}

const entry = 'mermaid.esm.min.mjs'
const servedFiles = /^(package\.json|dist\/(chunks\/)?mermaid\.esm\.min(\/.*)?\.mjs)$/
const framePaths = new WeakMap<Plugin, string>()

/**
 * Lets pages render `<Mermaid>` diagrams without a CDN. Needs version 11 of the package `mermaid`.
 *
 * Mermaid is served from your own `node_modules`, and a page loads only the parts for its kinds of diagram. Mermaid
 * runs at its `strict` security level, in a hidden frame with its own policy, so it works under `csp: 'strict'`.
 */
export function mermaid(): Plugin {
  let library: MermaidLibrary
  // The package is located now, so that a build embeds it. If it is missing, `init` reports the error at start-up.
  const files = embedPackage()

  const plugin: Plugin = definePlugin({
    name: 'mermaid',
    version: '1.0.0',
    description: 'Draws Mermaid diagrams in the browser.',
    // A Cloudflare Worker has no import.meta.url.
    browserFiles: [new URL('./mermaid.browser.js', import.meta.url ?? 'file:///')],
    components: { Mermaid },

    init({ paths }) {
      library = readLibrary(files)
      framePaths.set(plugin, `${paths.base}${paths.kingpost}/mermaid/${library.version}/frame.html`)
    },

    routes: ({ paths }) => ({
      [`GET ${paths.kingpost}/mermaid/:version/*file`]: ({ params }: { params: Record<string, string> }) =>
        serveFile(library, params),
    }),
  })
  return plugin
}

/**
 * A Mermaid diagram in the theme's colours. The browser renders it when it comes near the screen, and again when its
 * source or the theme changes. Needs the `mermaid()` plugin.
 *
 * @example
 * ```tsx
 * import { Mermaid } from 'kingpost/plugins'
 *
 * export const Release = () => <Mermaid label="The steps of a release" source="flowchart LR; Build --> Ship" />
 * ```
 */
export function Mermaid({ source, label, children, ...others }: MermaidProps, ctx: Context): Child {
  const frame = framePaths.get(ctx.plugins.get('mermaid') as Plugin)
  if (!frame) throw new TypeError('<Mermaid> needs its plugin. Add mermaid() to plugins in createApp.')

  const attributes: AttributesOf<'div'> = {
    role: 'img',
    'aria-label': label,
    'x-data': true,
    'x-mermaid': frame,
    'data-source': source,
    'hx-morph-skip-children': true,
  }
  return element(
    'div',
    { ...others, ...attributes },
    children ?? element('pre', { class: 'text-sm whitespace-pre-wrap text-muted-foreground' }, source),
  )
}

function embedPackage(): EmbeddedFolder {
  try {
    return embedFolder(new URL('.', import.meta.resolve('mermaid/package.json')), servedFiles)
  } catch {
    // Inside another bundler's output the package cannot be found, but the generated module has its files.
    return embedFolder(new URL('file:///node_modules/mermaid/'), servedFiles)
  }
}

function readLibrary(files: EmbeddedFolder): MermaidLibrary {
  try {
    return { files, version: JSON.parse(files.read('package.json').toString()).version }
  } catch (cause) {
    throw createPeerError('mermaid', cause)
  }
}

async function serveFile(
  { version, files }: MermaidLibrary,
  { file = '', version: requestedVersion }: Record<string, string>,
): Promise<PluginReply> {
  const headers = { 'cache-control': 'public, max-age=31536000, immutable', 'x-content-type-options': 'nosniff' }

  // Mermaid measures text with inline styles, which a page's Content Security Policy forbids. So Mermaid runs in an
  // iframe that has its own policy.
  if (file === 'frame.html') {
    const policy =
      "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self' data:; frame-ancestors 'self'"
    const body = '<!doctype html><title>Mermaid</title><script type="module" src="frame.js"></script>'
    return { headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': policy }, body }
  }

  const script = { ...headers, 'content-type': 'text/javascript; charset=utf-8' }
  if (file === 'frame.js')
    return { headers: script, body: `import mermaid from './${entry}'\nwindow.mermaid = mermaid\n` }
  if (requestedVersion !== version || !files.names.includes(`dist/${file}`))
    throw fail('NOT_FOUND', { message: `Mermaid ${version} has no such file.` })
  return { headers: script, body: files.read(`dist/${file}`) }
}
