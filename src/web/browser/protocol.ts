// What the server and its scripts in the page tell each other. Both sides import this file.

/** Comes with every page that has a script, and with every piece of markup that is swapped in. */
export interface Manifest {
  /** Changes whenever an asset does. */
  version: string
  /** Where Kingpost's own routes are. */
  home: string
  rpc: string
  /** The URL of the seeded sheet, and the classes of this markup that it lacks. */
  sheet: string
  extras: string[]
  /** URLs by name. */
  scripts: Record<string, string>
  /** The URL for each thing that the app's browser files define, by a key such as `store cart`. */
  modules?: Record<string, string>
  /** The one that the markup's own scripts and styles carry. A page does not repeat its own here. */
  nonce?: string
  effects: Effect[]
  /** There is no markup for the target, which stays as it is. */
  keepsTarget?: true
  /** Cookies have changed, so an open socket no longer speaks for this visitor. */
  hasNewCookies?: true
  /** For a whole page: the texts that scripts may have to show, and where to sign in. */
  texts?: Texts
  signIn?: string
}

export interface Texts {
  offline: string
  failed: string
  dismiss: string
}

export type Effect =
  | { kind: 'toast'; text: string; isError?: true }
  | { kind: 'redirect'; url: string; status?: number }
  | { kind: 'event'; name: string; detail?: unknown }
  | { kind: 'reload' | 'refresh' }

/** A failure of an action, with its issues by the names of the form's fields. */
export interface Problem {
  code?: string
  detail?: string
  fields?: FieldIssue[]
}

export interface FieldIssue {
  name: string
  message: string
}

/** The names of a form's own fields and of its query, which are never arguments. */
export const ownFields = {
  bound: '_bound',
  form: '_form',
  shown: '_shown',
  add: '_add',
  remove: '_remove',
  action: '_action',
  proof: '_proof',
} as const

export const zoneHeader = 'kingpost-zone'
export const themeCookie = 'kingpost_theme'
export const toastsId = 'kingpost-toasts'

/** Proxies and servers take a request line of about 8 kB. */
export const maxExtrasLength = 6000

/** The sheet for some extra classes. The same classes give the same URL, and those past the bound are left out. */
export function sheetUrl(sheet: string, extras: string[]): string {
  const included: string[] = []
  let length = 0

  for (const name of new Set(extras)) {
    const text = encodeURIComponent(name).replaceAll("'", '%27')
    length += text.length + 1
    if (length > maxExtrasLength) break
    included.push(text)
  }
  return included.length > 0 ? `${sheet}?with=${included.sort().join('+')}` : sheet
}

/** The decoder's messages go on from a name, as in "must be a number". Any other stands by itself. */
export function sentenceOf(label: string, message: string, isSummary: boolean): string {
  if (/^\p{Ll}/u.test(message)) return `${label} ${message}`.trim()
  return isSummary && label ? `${label}: ${message}` : message
}
