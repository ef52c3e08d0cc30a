// The data that the explorer's script and the server exchange.

/** The values that the user has entered in the explorer's form. */
export interface DraftInput {
  name: string
  overload: number
  headers: string
  fields: [name: string, text: string][]
  files: [field: string, fileName: string][]
  /** The arguments as raw JSON. If set, `fields` is ignored. */
  json: string | undefined
}

/** The call that the server built from a `DraftInput`: a request to send, and the same call as text. */
export interface Draft extends Snippets {
  plan: RequestPlan
  json: string
}

export type Snippets = Record<'curl' | 'typescript' | 'fetch' | 'python', string>

export interface RequestPlan {
  method: string
  /** The path, including the query string. */
  path: string
  headers: [string, string][]
  needsToken: boolean
  body?: string
  /** The names of the files. If set, the request is a multipart upload, with `body` as its `_json` part. */
  files?: string[]
  /** A body that is the content of the chosen file, or these bytes. It takes the place of `body`. */
  binary?: { file: string } | { base64: string }
}
