import type { Fonts } from '../../../web/css/fonts.ts'
import type { Theme } from '../../../web/css/theme.ts'
import type { Described } from '../../../web/css/variants.ts'
import type { Child, Component } from '../../../web/html/node.ts'
import type { Context } from '../call/context.ts'
import type { Hooks } from '../call/hooks.ts'
import type { PluginHost } from './host.ts'
import type { HttpMiddleware, PluginRoutes, PluginSocket } from './http-types.ts'
import { checkPlugin } from './plugin-rules.ts'

/** An addition to an app. Every part but the name is optional. */
export interface Plugin {
  /** Unique in an app. */
  name: string
  /** Default: `0.0.0`. */
  version?: string
  description?: string
  /** Plugins that must be there, with the range of versions that will do. They start first, and stop last. */
  dependencies?: Record<string, string>
  /** As `dependencies`, but they may be missing. */
  optionalDependencies?: Record<string, string>
  /** Runs before the first request. */
  init?: (app: PluginHost) => unknown
  /** Runs after the last call, while the app's dependencies and store are still open. */
  shutdown?: (app: PluginHost) => unknown
  hooks?: PluginHooks
  /** Runs around every HTTP request, and around the opening of every socket. */
  middleware?: HttpMiddleware | readonly HttpMiddleware[]
  /** By method and path below the base, such as `GET /things/:id`. They win over the routes of functions and pages. */
  routes?: PluginRoutes | ((app: PluginHost) => PluginRoutes)
  /** WebSockets, by path below the base. They open under the same checks as Kingpost's own. */
  sockets?: Record<`/${string}`, PluginSocket>
  /** For every page. */
  scripts?: readonly PluginScript[]
  /** Files that define Alpine components, stores, directives and magics. A page loads one when it first needs it. */
  browserFiles?: readonly (string | URL)[]
  /** For the registry. The classes in them and in their variants are put in the sheet. */
  components?: Record<string, Component<never> | PluginComponent>
  /** By the names that the app's `theme` can then have. */
  themes?: Record<string, Theme>
  /** CSS, or the URL of a file of it. It comes before the app's own. */
  css?: string | URL | readonly (string | URL)[]
  /** The theme's own stacks win over these. */
  fonts?: Fonts
  /** More sources for the Content-Security-Policy of pages, by directive. */
  csp?: Record<string, string[]>
}

export interface PluginHooks extends Hooks {
  /** Around all of a call, guards included. It must call `run` at once: it is for an async context, and cannot refuse. */
  around?: (ctx: Context, run: () => void) => unknown
  /** Before any plugin's `init`. */
  beforeInit?: (app: PluginHost) => unknown
  /** After every plugin's `init`. */
  afterInit?: (app: PluginHost) => unknown
  /** A server of Kingpost's own has begun to listen at this URL. */
  afterListen?: (app: PluginHost, url: string) => unknown
  beforeShutdown?: (app: PluginHost) => unknown
  afterShutdown?: (app: PluginHost) => unknown
  /** Runs before a whole page is rendered. What it gives starts the body. */
  beforeRender?: RenderHook
  /** Runs once the page and its layouts are rendered. What it gives follows them. */
  afterRender?: (ctx: Context, html: string) => ReturnType<RenderHook>
  /** What it gives goes in the head. A page's own title and meta tags win. */
  head?: RenderHook
  /** What it gives goes at the end of the body. */
  body?: RenderHook
  /** What it gives goes last of all. */
  scripts?: RenderHook
}

type RenderHook = (ctx: Context) => Child | void | Promise<void>

/** It has one of `file`, `url` and `inline`. Two that have the same are one script. */
export interface PluginScript {
  /** Served under a hashed name. */
  file?: string | URL
  url?: string
  inline?: string
  /** Lower comes first. Default: 50. */
  priority?: number
  defer?: boolean
  async?: boolean
  module?: boolean
  integrity?: string
  crossorigin?: 'anonymous' | 'use-credentials'
}

export interface PluginComponent {
  render: Component<never>
  /** A function from `variants()`. */
  variants?: ((props: never) => string) & Described
}

/**
 * Checks a plugin, for `createApp({ plugins })`.
 *
 * @example const hello = definePlugin({ name: 'hello', routes: { 'GET /hello': () => new Response('Hi') } })
 */
export function definePlugin(plugin: Plugin): Plugin {
  checkPlugin(plugin)
  return plugin
}
