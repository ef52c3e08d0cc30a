// This folder defines what a plugin is, and manages an app's plugins. `checkPlugin` validates each plugin,
// `orderPlugins` sorts them by their dependencies, the registry looks them up, and the lifecycle starts and stops them.
// A plugin's routes and middleware are served by `transports/plugin-routes/`.

import type { Contract } from '../../../contract/contract.ts'
import type { Fonts } from '../../../web/css/fonts.ts'
import type { Theme } from '../../../web/css/theme.ts'
import type { Described } from '../../../web/css/variants.ts'
import type { Child, Component } from '../../../web/html/node.ts'
import type { Context } from '../call/context.ts'
import type { Hooks } from '../call/hooks.ts'
import type { PluginHost } from './host.ts'
import type { HttpMiddleware, PluginRoutes, PluginSocket } from './http-types.ts'
import { checkPlugin } from './plugin-rules.ts'

/**
 * An extension of an app. Every field except `name` is optional.
 *
 * At the start, `hooks.beforeInit`, `init` and `hooks.afterInit` run, and then the app's `onStart`. Each stage runs for
 * all plugins before the next stage. If one fails, the plugins whose `init` has finished are shut down, and the start
 * fails. `kingpost generate` and `kingpost routes` start no plugin.
 *
 * After the app's `onStop`, `hooks.beforeShutdown`, `shutdown` and `hooks.afterShutdown` run, with the plugins in
 * reverse order. Each may take `limits.shutdown`. If one fails, the rest still run. `app.close()` then rejects with an
 * `AggregateError`, and `kingpost start` exits with 1.
 */
export interface Plugin {
  /** The plugin's name, which must be unique in an app. */
  name: string
  /** The plugin's version, which the `dependencies` of other plugins are checked against. Default: `0.0.0`. */
  version?: string
  /** One sentence on what the plugin does. */
  description?: string
  /**
   * The plugins that this plugin requires, each with a version range. They start before it, and stop after it. Other
   * plugins start in the order given. A missing plugin, a wrong version, a duplicate or a cycle stops the start.
   */
  dependencies?: Record<string, string>
  /** Like `dependencies`, but these plugins may be missing. */
  optionalDependencies?: Record<string, string>
  /** Runs before the first request. */
  init?: (app: PluginHost) => unknown
  /** Runs after the last call, while the app's dependencies and store are still open. */
  shutdown?: (app: PluginHost) => unknown
  /** Functions that observe calls, add markup to pages, and run around the start and the shutdown. */
  hooks?: PluginHooks
  /**
   * Middleware that runs around every HTTP request, after the host check and a CORS preflight. It also runs around
   * every WebSocket upgrade, where `next()` returns status 101. The calls on an open socket do not pass it, so use the
   * app's `middleware` for a rule that must hold for every call.
   */
  middleware?: HttpMiddleware | readonly HttpMiddleware[]
  /**
   * HTTP routes, keyed by method and path, such as `GET /things/:id`. Paths are relative to the base path. These routes
   * take precedence over the routes of functions and pages.
   */
  routes?: PluginRoutes | ((app: PluginHost) => PluginRoutes)
  /** Like `routes`, but the paths start at the root of the host and not at the base path, as `/.well-known/` must. */
  rootRoutes?: Plugin['routes']
  /** Returns a short text by function name, which the explorer shows beside the function. */
  badges?: (contract: Contract) => Record<string, string>
  /**
   * WebSockets, keyed by a path relative to the base path. An upgrade passes the same checks as for Kingpost's own
   * socket.
   */
  sockets?: Record<`/${string}`, PluginSocket>
  /** Scripts to add to every page. */
  scripts?: readonly PluginScript[]
  /**
   * Files that define Alpine components, stores, directives and magics. They are bundled when the app starts, and a
   * page loads a file only if it uses a name from that file. Name a file as `new URL('./name', import.meta.url)`. A
   * plain path is resolved from the entry file.
   */
  browserFiles?: readonly (string | URL)[]
  /**
   * Components for the plugin registry. The CSS classes of the components and their variants go into the stylesheet.
   */
  components?: Record<string, Component<never> | PluginComponent>
  /** Themes by name. The app can select one of them with its `theme` option. */
  themes?: Record<string, Theme>
  /** CSS text, or the URL of a CSS file. A plugin's CSS comes before the app's own CSS. */
  css?: string | URL | readonly (string | URL)[]
  /** Fonts for pages. The theme's own font stacks take precedence over these. */
  fonts?: Fonts
  /** Extra allowed sources for the Content-Security-Policy of pages, by directive. */
  csp?: Record<string, string[]>
}

/**
 * The hooks of a plugin. The call hooks are the same as the app's, and run after the app's.
 *
 * The render hooks may be async. They run for each whole page, including error pages, but not for markup that is
 * swapped into a page.
 */
export interface PluginHooks extends Hooks {
  /**
   * Wraps a whole call, including its guards. Use this hook to set up an async context. It must call `run`
   * synchronously, and it cannot reject the call.
   */
  around?: (ctx: Context, run: () => void) => unknown
  /** Runs before any plugin's `init`. */
  beforeInit?: (app: PluginHost) => unknown
  /** Runs after every plugin's `init`. */
  afterInit?: (app: PluginHost) => unknown
  /** Runs when Kingpost's own server has started to listen at `url`. An error is only logged. */
  afterListen?: (app: PluginHost, url: string) => unknown
  /** Runs before any plugin's `shutdown`. */
  beforeShutdown?: (app: PluginHost) => unknown
  /** Runs after every plugin's `shutdown`. */
  afterShutdown?: (app: PluginHost) => unknown
  /** Runs before a whole page is rendered. The returned markup goes at the start of the body. */
  beforeRender?: RenderHook
  /** Runs after the page and its layouts are rendered. The returned markup goes after them. */
  afterRender?: (ctx: Context, html: string) => ReturnType<RenderHook>
  /** Returns markup for the head. A page's own title and meta tags take precedence. */
  head?: RenderHook
  /** Returns markup for the end of the body. */
  body?: RenderHook
  /** Returns markup that goes after everything else. */
  scripts?: RenderHook
}

type RenderHook = (ctx: Context) => Child | void | Promise<void>

/**
 * A script for the head of every page, which gets the page's nonce. Set exactly one of `file`, `url` and `inline`. Two
 * scripts with the same source are included only once, even if different plugins name them.
 */
export interface PluginScript {
  /** A file, which is served under a hashed name. */
  file?: string | URL
  /** The URL of a script that is hosted elsewhere. */
  url?: string
  /** JavaScript code to put in the page itself. */
  inline?: string
  /** A script with a lower priority comes first. Default: 50. */
  priority?: number
  /** Sets the `defer` attribute. Default: false. */
  defer?: boolean
  /** Sets the `async` attribute. Default: false. */
  async?: boolean
  /** Sets `type="module"`. Default: false. */
  module?: boolean
  /** The hash that the browser checks the script against. Default: none. */
  integrity?: string
  /** The `crossorigin` attribute. Default: none. */
  crossorigin?: 'anonymous' | 'use-credentials'
}

/** A plugin's component, with the variants whose classes belong in the stylesheet. */
export interface PluginComponent {
  /** The component itself. */
  render: Component<never>
  /** A function that `variants()` returned. */
  variants?: ((props: never) => string) & Described
}

/**
 * Validates a plugin and returns it. Pass the result to `createApp({ plugins })`.
 *
 * @example
 * ```ts
 * import { definePlugin } from 'kingpost'
 *
 * export const hello = definePlugin({ name: 'hello', routes: { 'GET /hello': () => new Response('Hi') } })
 * ```
 */
export function definePlugin(plugin: Plugin): Plugin {
  checkPlugin(plugin)
  return plugin
}
