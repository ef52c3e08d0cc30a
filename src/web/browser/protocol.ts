// The data that the server and the browser scripts exchange. Both sides import this file.

/**
 * Lists what some markup needs and does. It comes with every page that has a script, and with every swapped fragment.
 */
export interface PageManifest {
  /** A version that changes whenever any asset changes. */
  version: string
  /** The base path of Kingpost's own routes. */
  home: string
  rpc: string
  /** `sheet` is the URL of the base stylesheet. `extras` lists the classes in this markup that the stylesheet lacks. */
  sheet: string
  extras: string[]
  /** The URLs of the scripts that the markup needs, by script name. */
  scripts: Record<string, string>
  /** The URL of the app's browser file that defines each Alpine extension, by a key such as `store cart`. */
  modules?: Record<string, string>
  /** The nonce on the markup's scripts and styles. A page does not repeat its own nonce here. */
  nonce?: string
  effects: WireEffect[]
  /** Set if the response has no markup for the target, so the target must stay unchanged. */
  keepsTarget?: true
  /** Set if the response changed cookies. An open socket still has the old cookies, and must reconnect. */
  hasNewCookies?: true
  /** Only for a full page: the texts that scripts may show, and the path of the sign-in page. */
  texts?: ScriptTexts
  signIn?: string
}

export interface ScriptTexts {
  offline: string
  failed: string
  invalid: string
  number: string
  dismiss: string
}

export type WireEffect =
  | { kind: 'toast'; text: string; isError?: true }
  | { kind: 'redirect'; url: string; status?: number }
  | { kind: 'event'; name: string; detail?: unknown }
  | { kind: 'reload' | 'refresh' }

/** The failure of an action. Each issue is named after a field of the form. */
export interface ActionProblem {
  code?: string
  detail?: string | undefined
  fields?: FieldIssue[]
  /** The last stage that the call reached. */
  stage?: ValidationStage | undefined
}

export interface FieldIssue {
  name: string
  message: string
  /** The stage that found the issue. Default: the stage of the problem. */
  stage?: ValidationStage | undefined
}

/** What can refuse an input, in the order in which it runs. */
export const validationStages = ['types', 'validate', 'function'] as const
export type ValidationStage = (typeof validationStages)[number]

/**
 * The form fields and query parameters that Kingpost reserves. They are never arguments of a function. A new name must
 * start with `_kingpost-`, which no parameter's name can do, so that it takes no name from an existing app.
 */
export const reservedFields = {
  bound: '_bound',
  form: '_form',
  shown: '_shown',
  note: '_kingpost-note',
  money: '_kingpost-money',
  add: '_add',
  remove: '_remove',
  action: '_action',
  proof: '_proof',
  redraw: '_kingpost-redraw',
  source: '_kingpost-source',
  derived: '_kingpost-derived',
  file: '_kingpost-file',
} as const

export const zoneHeader = 'kingpost-zone'
export const themeCookie = 'kingpost_theme'
export const toastsId = 'kingpost-toasts'

/** The limit for the class list in a stylesheet's URL. Proxies and servers accept a request line of about 8 kB. */
export const maxExtrasLength = 6000

/**
 * Returns the URL of a stylesheet that includes some extra classes. The same classes always produce the same URL.
 * Classes beyond `maxExtrasLength` are left out.
 */
export function createSheetUrl(sheet: string, extras: string[]): string {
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

/**
 * Combines a label and a validation message. A lowercase message, such as the decoder's "must be a number", continues
 * the label. Any other message is a complete sentence.
 */
export function formatIssueMessage(label: string, message: string, isSummary: boolean): string {
  if (/^\p{Ll}/u.test(message)) return `${label} ${message}`.trim()
  return isSummary && label ? `${label}: ${message}` : message
}
